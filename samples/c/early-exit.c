// A password check that stops at the first wrong byte. Its branches tell how many bytes were right.
#include <stdint.h>

int matches(const uint8_t *secret, const uint8_t guess[16]) {
    for (int i = 0; i < 16; i++)
        if (secret[i] != guess[i])
            return 0;
    return 1;
}
