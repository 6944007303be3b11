// Runs f on every input. Writes for each: whether it trapped, its result, and hashes of its branches and lines.
// The argument is a number of bytes by which every object is taken to be moved.
#include <setjmp.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

uint64_t f(uint16_t);
extern char __data_start[], _end[];
static sigjmp_buf trapped;
static uint64_t branches, lines, moved;

static void on_trap(int number) { siglongjmp(trapped, number); }

static void mix(uint64_t *hash, uint64_t event) {
    *hash = (*hash + event + 1) * 0x9e3779b97f4a7c15;
    *hash ^= *hash >> 29;
}

int note_branch(int taken) {
    mix(&branches, taken);
    return taken;
}

void __sanitizer_cov_trace_pc(void) { mix(&branches, (uintptr_t)__builtin_return_address(0)); }

static void note_access(uintptr_t at, int size) {
    at += moved;
    for (uintptr_t line = at / 64; line <= (at + size - 1) / 64; line++)
        mix(&lines, line);
}

#define HOOKS(size) \
    void __sanitizer_cov_load##size(void *at) { note_access((uintptr_t)at, size); } \
    void __sanitizer_cov_store##size(void *at) { note_access((uintptr_t)at, size); }
HOOKS(1) HOOKS(2) HOOKS(4) HOOKS(8)

int main(int count, char **arguments) {
    moved = atoi(arguments[1]);
    struct sigaction action = {.sa_handler = on_trap, .sa_flags = SA_NODEFER};
    sigaction(SIGILL, &action, 0);
    sigaction(SIGTRAP, &action, 0);
    size_t size = _end - __data_start;
    char *globals = memcpy(malloc(size), __data_start, size);
    for (volatile uint32_t s = 0; s < 65536; s++) {
        volatile uint64_t row[4] = {1};
        memcpy(__data_start, globals, size);
        if (!sigsetjmp(trapped, 0)) {
            row[1] = f(s);
            row[0] = 0, row[2] = branches, row[3] = lines;
        }
        fwrite((void *)row, sizeof row, 1, stdout);
    }
}
