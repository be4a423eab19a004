/* The one way in which a router's state changes: whole, or not at all. */
#pragma once

#include "ctrl/model/change.h"
#include "ctrl/node.h"

/*
 * Checks the state that the change leads to, makes it real, and ends the change. On failure the
 * router is as it was. `changed`, unless NULL, gets the number of objects that differ.
 */
bool commit(struct node *node, struct change *change, size_t *changed, struct error *error);

/* Makes real all that a node holds, when it starts. */
bool commit_everything(struct node *node, struct error *error);

/* Gives the host its routes and fixed neighbours again, after it has lost some. */
void commit_again_to_host(struct node *node);
