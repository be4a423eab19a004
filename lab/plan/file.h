/* Reading a lab file or a GML topology, whose formats are in docs/lab.md. */
#pragma once

#include "lab/plan/topology.h"

/*
 * Parses text from `text_decode` and assigns the addresses. Returns NULL with the line at fault in
 * the error. Keys that are passed through to lsrd are not judged here.
 */
struct lab_topology *lab_parse(const char *text, struct error *error);
