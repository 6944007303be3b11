/* xorc's stand-in for memcheck's header. machine/marks.py models these three functions. */
#ifndef XORC_MEMCHECK_H
#define XORC_MEMCHECK_H
#include "valgrind.h"

long __xorc_make_secret(const volatile void *, unsigned long);
long __xorc_make_public(const volatile void *, unsigned long);
long __xorc_show(const volatile void *, unsigned long);

#define VALGRIND_MAKE_MEM_UNDEFINED(start, size) __xorc_make_secret((const volatile void *)(start), (size))
#define VALGRIND_MAKE_MEM_DEFINED(start, size) __xorc_make_public((const volatile void *)(start), (size))
#define VALGRIND_MAKE_MEM_DEFINED_IF_ADDRESSABLE VALGRIND_MAKE_MEM_DEFINED
#define VALGRIND_CHECK_MEM_IS_DEFINED(start, size) __xorc_show((const volatile void *)(start), (size))
#define VALGRIND_CHECK_VALUE_IS_DEFINED(value) VALGRIND_CHECK_MEM_IS_DEFINED(&(value), sizeof(value))
#define VALGRIND_MAKE_MEM_NOACCESS(start, size) ((void)(start), (void)(size), -1L)
#define VALGRIND_CHECK_MEM_IS_ADDRESSABLE(start, size) ((void)(start), (void)(size), 0L)

#endif
