/* Line editing on libedit, with history, `?` and Tab. */
#pragma once

#include "cli/session.h"

struct editor;

/* The session must have a grammar, and outlive the editor. */
struct editor *editor_create(struct session *session);
void editor_destroy(struct editor *editor);

/* Prompts, and returns a line that lasts until the next call; NULL after Ctrl-C or at the end. */
const char *editor_read(struct editor *editor);
