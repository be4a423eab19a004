/*
 * The commands of lsr-lab, described in docs/lab.md. Each is given the words after its name, as
 * many as it takes and then NULL. Those that run another program return only to fail.
 */
#pragma once

#include "lab/lab.h"

typedef bool lab_command(struct lab *lab, char *const words[], struct error *error);

/* In lifecycle.c. An error in the lab file, which is `words[0]`, has its line set. */
lab_command lab_command_check, lab_command_up, lab_command_down;

/* In access.c. These and those below are called after `lab_open`. */
lab_command lab_command_ctl, lab_command_exec, lab_command_capture, lab_command_cut,
	lab_command_mend;

/* In lifecycle.c. */
lab_command lab_command_stop, lab_command_start;

/* In report.c. */
lab_command lab_command_status;

/* In map.c. */
lab_command lab_command_map;

/* Prints the nodes and links, with their addresses. */
void lab_print_plan(const struct lab_topology *topology);
