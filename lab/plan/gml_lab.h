/* The lab file that a GML topology stands for. */
#pragma once

#include <libconfig.h>

#include "base/error.h"

/* Like `syntax_parse`, for GML. Each setting has the line of the node or edge that it came from. */
bool lab_from_gml(const char *text, config_t *tree, struct error *error);
