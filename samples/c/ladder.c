// Modular powers by Montgomery's ladder. Each bit of the exponent takes the same steps, and only sets a mask.
#include <stdint.h>

#define MODULUS 65521

static void swap_if(uint32_t bit, uint32_t *a, uint32_t *b) {
    uint32_t change = -bit & (*a ^ *b);
    *a ^= change;
    *b ^= change;
}

uint32_t power(uint16_t base, uint32_t exponent) {
    uint32_t low = 1, high = base;
    for (int bit = 31; bit >= 0; bit--) {
        swap_if(exponent >> bit & 1, &low, &high);
        high = low * high % MODULUS;
        low = low * low % MODULUS;
        swap_if(exponent >> bit & 1, &low, &high);
    }
    return low;
}
