// A message as the coefficients of a lattice scheme, and back. Neither function has a branch on it.
#include <stdint.h>

#define MODULUS 7681

void encode(uint16_t coefficients[16], const uint8_t message[2]) {
    for (unsigned at = 0; at < 16; at++)
        coefficients[at] = -(message[at / 8] >> at % 8 & 1) & MODULUS / 2;
}

void decode(uint8_t *bits, const uint16_t *coefficients, unsigned count) {
    for (unsigned at = 0; at < count; at++)
        bits[at] = (2u * coefficients[at] + MODULUS / 2) / MODULUS & 1;
}
