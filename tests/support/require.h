/* An assertion for fakes and fuzzers, which run without cmocka. */
#pragma once

#include <stdio.h>
#include <stdlib.h>

#define REQUIRE(condition) \
	((condition) ? (void)0 : requirement_broken(__FILE__, __LINE__, #condition))

/* For a call that explains its failure in a struct error. */
#define REQUIRE_DONE(call, error) \
	((call) ? (void)0 : requirement_broken(__FILE__, __LINE__, (error).message))

static inline _Noreturn void requirement_broken(const char *file, int line, const char *what)
{
	fprintf(stderr, "%s:%d: requirement broken: %s\n", file, line, what);
	abort();
}
