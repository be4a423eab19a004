/* The reason for a refusal, in words for the user: the cause, then the remedy. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct error {
	char message[512];
	uint32_t line; /* in the file or batch at fault; 0 when there is none */
};

void error_set(struct error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Puts context, such as the object's name, before the message that is already there. */
void error_prefix(struct error *error, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

/* Sets the message and is false, for `return fail(error, ...)`. */
#define fail(error, ...) (error_set((error), __VA_ARGS__), false)

/* Turns the message into "PATH:LINE: message", or "PATH: message" without a line. */
void error_locate(struct error *error, const char *path);
