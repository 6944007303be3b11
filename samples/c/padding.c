// A reply whose fields are all set. The three bytes after `is_admin` are not, and hold what the stack held before.
#include <stdint.h>
#include <string.h>

struct reply {
    uint8_t is_admin;
    uint32_t version;
};

struct reply answer(uint32_t user) {
    struct reply reply;
#ifdef CLEARED
    memset(&reply, 0, sizeof reply);
#endif
    reply.is_admin = user == 0;
    reply.version = 3;
    return reply;
}
