/*
 * A link is two veth pairs, joined by tc in the namespace LAB_WIRES:
 *
 *     p1's eth0 --- link1a == link1b --- p2's eth0
 *
 * One pair would be faster, but tcpdump sees nothing that AF_XDP sends or receives, and a link
 * could not be cut without touching a router's own interface. In the middle, both work.
 * A segment has a pair for each end, and a bridge in the middle.
 */
#pragma once

#include "lab/lab.h"

/* The interface in LAB_WIRES that faces an end. */
struct short_text lab_wire_name(const struct lab_end *end);

/* Creates every namespace and link, and gives the hosts their addresses. */
bool lab_wire_up(const struct lab *lab, struct error *error);

/* Takes the carrier from an end and its peer, or gives it back. */
bool lab_wire_set_cut(const struct lab *lab, const struct lab_end *end, bool cut,
                      struct error *error);

/*
 * A flag for each end, by its `index`, that is set if it is cut; the caller frees them. NULL on
 * failure. This process stays in LAB_WIRES afterwards.
 */
bool *lab_wire_find_cuts(const struct lab *lab, struct error *error);
