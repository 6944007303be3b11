// A comparison of two tags that reads every byte, whatever they hold.
#include <stdint.h>

int matches(const uint8_t secret[32], const uint8_t guess[32]) {
    uint32_t difference = 0;
    for (int i = 0; i < 32; i++)
        difference |= secret[i] ^ guess[i];
    return (difference - 1) >> 31;
}
