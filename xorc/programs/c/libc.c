// The rest of the C library that xorc knows. It is linked last, and a definition in the program takes its place.
// Each function branches only to stop. Its lines are not shown: a finding names the line of the call.
typedef unsigned long size_t;
typedef unsigned char byte;
#define MODEL __attribute__((weak))

void *memcpy(void *, const void *, size_t), *memset(void *, int, size_t);
void *malloc(size_t), *aligned_alloc(size_t, size_t);
size_t strlen(const char *);
int strcmp(const char *, const char *);
byte nondet_random(void);

MODEL int errno;
MODEL char *strtok_rest;
MODEL void *const stdout = "";
MODEL void *const stderr = "";

MODEL int *__errno_location(void) { return &errno; }

MODEL int posix_memalign(void **result, size_t align, size_t size) {
    *result = aligned_alloc(align, size);
    return 0;
}

MODEL void arc4random_buf(void *to, size_t size) {
    for (size_t at = 0; at < size; at++) ((byte *)to)[at] = nondet_random();
}

MODEL long getrandom(void *to, size_t size, unsigned flags) {
    arc4random_buf(to, size);
    return size;
}

MODEL int getentropy(void *to, size_t size) {
    arc4random_buf(to, size);
    return 0;
}

MODEL void bzero(void *to, size_t size) { memset(to, 0, size); }
MODEL void explicit_bzero(void *to, size_t size) { memset(to, 0, size); }
MODEL void *mempcpy(void *to, const void *from, size_t size) { return (byte *)memcpy(to, from, size) + size; }

MODEL void *memccpy(void *to, const void *from, int last, size_t size) {
    for (size_t at = 0; at < size; at++)
        if ((((byte *)to)[at] = ((const byte *)from)[at]) == (byte)last) return (byte *)to + at + 1;
    return 0;
}

MODEL void *memchr(const void *bytes, int wanted, size_t size) {
    for (size_t at = 0; at < size; at++)
        if (((const byte *)bytes)[at] == (byte)wanted) return (byte *)bytes + at;
    return 0;
}

MODEL void *memrchr(const void *bytes, int wanted, size_t size) {
    while (size--)
        if (((const byte *)bytes)[size] == (byte)wanted) return (byte *)bytes + size;
    return 0;
}

MODEL size_t strnlen(const char *text, size_t most) {
    size_t at = 0;
    while (at < most && text[at]) at++;
    return at;
}

MODEL char *strchr(const char *text, int wanted) {
    for (; *text != (char)wanted; text++)
        if (!*text) return 0;
    return (char *)text;
}

MODEL char *strrchr(const char *text, int wanted) { return memrchr(text, wanted, strlen(text) + 1); }

MODEL int strncmp(const char *a, const char *b, size_t most) {
    for (size_t at = 0; at < most; at++) {
        if (a[at] != b[at]) return (byte)a[at] - (byte)b[at];
        if (!a[at]) break;
    }
    return 0;
}

MODEL int strcoll(const char *a, const char *b) { return strcmp(a, b); }

MODEL char *stpcpy(char *to, const char *from) { return (char *)mempcpy(to, from, strlen(from) + 1) - 1; }
MODEL char *strcpy(char *to, const char *from) { return memcpy(to, from, strlen(from) + 1); }

MODEL char *stpncpy(char *to, const char *from, size_t size) {
    size_t length = strnlen(from, size);
    return memset(mempcpy(to, from, length), 0, size - length);
}

MODEL char *strncpy(char *to, const char *from, size_t size) {
    stpncpy(to, from, size);
    return to;
}

MODEL char *strcat(char *to, const char *from) {
    strcpy(to + strlen(to), from);
    return to;
}

MODEL char *strncat(char *to, const char *from, size_t most) {
    *(char *)mempcpy(to + strlen(to), from, strnlen(from, most)) = 0;
    return to;
}

MODEL size_t strxfrm(char *to, const char *from, size_t size) {
    size_t length = strlen(from);
    if (length < size) memcpy(to, from, length + 1);
    return length;
}

MODEL size_t strspn(const char *text, const char *allowed) {
    size_t at = 0;
    while (text[at] && strchr(allowed, text[at])) at++;
    return at;
}

MODEL size_t strcspn(const char *text, const char *stops) {
    size_t at = 0;
    while (!strchr(stops, text[at])) at++;
    return at;
}

MODEL char *strpbrk(const char *text, const char *stops) {
    text += strcspn(text, stops);
    return *text ? (char *)text : 0;
}

MODEL char *strstr(const char *text, const char *part) {
    for (size_t length = strlen(part); strncmp(text, part, length); text++)
        if (!*text) return 0;
    return (char *)text;
}

MODEL char *strtok_r(char *text, const char *stops, char **rest) {
    if (!text && !(text = *rest)) return 0;
    text += strspn(text, stops);
    if (!*text) return *rest = 0;
    if ((*rest = strpbrk(text, stops))) *(*rest)++ = 0;
    return text;
}

MODEL char *strtok(char *text, const char *stops) { return strtok_r(text, stops, &strtok_rest); }

MODEL char *strndup(const char *text, size_t most) {
    size_t length = strnlen(text, most);
    char *copy = memcpy(malloc(length + 1), text, length);
    copy[length] = 0;
    return copy;
}

MODEL char *strdup(const char *text) { return strndup(text, -1); }

MODEL int tolower(int c) { return (unsigned)c - 'A' < 26 ? c | 32 : c; }
MODEL int toupper(int c) { return (unsigned)c - 'a' < 26 ? c & ~32 : c; }

MODEL int strncasecmp(const char *a, const char *b, size_t most) {
    for (size_t at = 0; at < most; at++) {
        int difference = tolower((byte)a[at]) - tolower((byte)b[at]);
        if (difference || !a[at]) return difference;
    }
    return 0;
}

MODEL int strcasecmp(const char *a, const char *b) { return strncasecmp(a, b, -1); }

MODEL int abs(int n) { return n < 0 ? -n : n; }
MODEL long labs(long n) { return n < 0 ? -n : n; }
MODEL long long llabs(long long n) { return n < 0 ? -n : n; }

MODEL unsigned htonl(unsigned n) { return __builtin_bswap32(n); }
MODEL unsigned ntohl(unsigned n) { return __builtin_bswap32(n); }
MODEL unsigned short htons(unsigned short n) { return __builtin_bswap16(n); }
MODEL unsigned short ntohs(unsigned short n) { return __builtin_bswap16(n); }
