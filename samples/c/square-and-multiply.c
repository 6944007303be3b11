// Modular powers by square-and-multiply. It multiplies only for the ones of the exponent, and so shows them all.
#include <stdint.h>

#define MODULUS 65521

uint32_t power(uint16_t base, uint32_t exponent) {
    uint32_t result = 1;
    for (int bit = 31; bit >= 0; bit--) {
        result = result * result % MODULUS;
        if (exponent >> bit & 1)
            result = result * base % MODULUS;
    }
    return result;
}
