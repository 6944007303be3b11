// Runs each of FUNCTIONS on every pair of secrets, and prints the lines on which two runs first part.
// The second run of a pair gets the values that the first has released. Known values are 0 to 3.
#include <stdio.h>

static int events[1000], count, length, is_replay, parted;

static int event(int value) {
    if (!is_replay) events[length++] = value;
    return parted ? value : events[count++];
}

static int branch(int taken, int line) {
    if (event(taken) != taken) parted = line;
    return taken;
}

#define B(test) branch(!!(test), __LINE__)
#define RELEASE(x) x = event(x)
#include "f.c"

int main(void) {
    void (*functions[])(unsigned char, unsigned) = {FUNCTIONS};
    for (unsigned at = 0; at < sizeof functions / sizeof *functions; at++) {
        char lines[1000] = {0};
        for (int n = 0; n < 4; n++)
            for (int first = 0; first < 256; first++) {
                count = length = is_replay = parted = 0;
                functions[at](first, n);
                for (int second = 0; second < 256; second++) {
                    count = parted = 0, is_replay = 1;
                    functions[at](second, n);
                    lines[parted] = 1;
                }
            }
        for (int line = 1; line < 1000; line++)
            if (lines[line]) printf("%d ", line);
        puts("");
    }
}
