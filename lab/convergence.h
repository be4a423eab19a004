/* Waiting for OSPF. */
#pragma once

#include "lab/lab.h"

/* Waits until every adjacency that the wiring allows is up, and the databases have gone quiet. */
bool lab_await_ospf(const struct lab *lab, struct error *error);

/* Waits until every router's LSPs are up, and warns of one that stays down. */
bool lab_await_lsps(const struct lab *lab, struct error *error);
