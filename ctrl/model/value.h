/* The types of value that keys have, and their forms as text and JSON. */
#pragma once

#include <jansson.h>
#include <stdio.h>

#include "base/address.h"
#include "base/label.h"

/* With the C type that holds each. */
enum value_type {
	VALUE_NUMBER,   /* uint32_t */
	VALUE_BOOLEAN,  /* bool */
	VALUE_CHOICE,   /* uint32_t: the word's position in `choices` */
	VALUE_NAME,     /* struct name */
	VALUE_TEXT,     /* const char *, which lives as long as what it was read from */
	VALUE_ADDRESS,  /* uint32_t */
	VALUE_PREFIX,   /* struct prefix */
	VALUE_MAC,      /* struct mac */
	VALUE_RANGE,    /* struct range */
	VALUE_RATE,     /* uint64_t */
	VALUE_SIZE,     /* uint64_t */
	VALUE_DURATION, /* uint64_t */
};

/* Zero-filled after the text, so that equal names are equal bytes. */
struct name {
	char text[32];
};

/* The default of a number or choice for which 0 means something. */
#define UNSET UINT32_MAX

struct list {
	void *items;
	uint32_t count;
};

enum key_flag {
	KEY_IDENTITY = 1 << 0, /* these come first, and together name the object */
	KEY_REQUIRED = 1 << 1,
	KEY_POSITIONAL = 1 << 2,
	KEY_SHOWN = 1 << 3,     /* rows give its default too */
	KEY_DERIVED = 1 << 4,   /* only lsrd sets it */
	KEY_RUN = 1 << 5,       /* stands for a run of objects, and is not stored */
	KEY_OPERATOR = 1 << 6,  /* tenants neither see nor set it */
	KEY_OWNER = 1 << 7,     /* names the switchlet that it belongs to; implied for a tenant */
	KEY_HOST_BITS = 1 << 8, /* a prefix that is an address on its subnet */
	KEY_DETAIL = 1 << 9,    /* left out of tables, to keep them narrow */
	KEY_SECRET = 1 << 10,   /* saved to the file, and never shown */
	KEY_OR_NEXT = 1 << 11,  /* the next key will do in its place */
};

struct key {
	const char *name;
	enum value_type type;
	size_t offset;
	const char *help;
	unsigned flags;
	uint64_t min, max;          /* of the value, or of a text's or name's length; max 0: any */
	uint32_t list_limit;        /* 0 unless it holds a struct list */
	const char *const *choices; /* ends with NULL */
	const char *refers_to;      /* the plural of the kind whose names it takes */
};

struct name name_of(const char *text);
bool name_is(struct name name, const char *text);

/* Keys and keywords match in any letter case, and with _ for -. */
bool keyword_equal(const char *typed, const char *keyword);

const char *value_type_name(enum value_type type);
size_t value_size(enum value_type type);

/* These three deal with one value, which may be an item of the key's list. */
bool value_parse(const struct key *key, const char *text, void *value, struct error *error);
json_t *value_to_json(const struct key *key, const void *value);
/* As the configuration file has it. */
void value_print(const struct key *key, const void *value, FILE *out);

/* For messages: without quotes, and cut short if need be. */
struct short_text value_text(const struct key *key, const void *value);
