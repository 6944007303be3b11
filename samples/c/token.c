// Checks a token. Whether it is right is public, and a mark says so, as it would to valgrind.
#include <stdint.h>
#include <valgrind/memcheck.h>

static int same(const uint8_t *a, const uint8_t *b) {
    for (int i = 0; i < 4; i++)
        if (a[i] != b[i]) return 0;
    return 1;
}

int check_quickly(const uint8_t key[4], const uint8_t token[4]) { return same(key, token) - 1; }

int check(const uint8_t key[4], const uint8_t token[4]) {
    uint8_t difference = 0;
    for (int i = 0; i < 4; i++) difference |= key[i] ^ token[i];
    int is_wrong = difference != 0;
    VALGRIND_MAKE_MEM_DEFINED(&is_wrong, sizeof is_wrong);
    if (is_wrong) return -1;
    return 0;
}
