/* JSON values as text for people. */
#pragma once

#include <jansson.h>
#include <utstring.h>

/*
 * Appends a value of one of the API's types (or NULL, for no type) in the form that a command
 * takes it: rates as 40M, lists with commas. Control characters become '?'.
 */
void cell_append(UT_string *text, json_t *value, const char *type);

/* Appends "key value" for each member of an object but `except`, two spaces apart. */
void cell_append_members(UT_string *text, json_t *object, const char *except);

/* Appends a value as JSON on one line, in ASCII. */
void cell_append_json(UT_string *text, json_t *value);

/* The columns that text takes on a terminal. Beyond ASCII it needs a UTF-8 locale. */
size_t cell_width(const char *text);
