/* libconfig syntax, made safe for files that people write. Lab files use it too. */
#pragma once

#include <libconfig.h>

#include "base/error.h"

/*
 * Parses text from `text_decode` into `tree`, which the caller destroys after a success.
 * Every number in the tree is a string of the digits as typed, because libconfig 1.5 wraps large
 * ones in silence. A trailing comma in a list is allowed; @include is not.
 */
bool syntax_parse(const char *text, config_t *tree, struct error *error);

/* A scalar's text, with "true" or "false" for a boolean. NULL for a list or group. */
const char *syntax_scalar(const config_setting_t *setting);
