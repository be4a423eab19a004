/* The two ingress filters: the operator's classifiers, and each switchlet's filters. */
#pragma once

#include "ctrl/model/kind.h"

extern const struct kind classifier_kind, filter_kind;
