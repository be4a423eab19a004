/* OSPF's commands. */
#pragma once

#include "ctrl/api/command.h"

extern const struct command ospf_commands[];

/* show_database.c */
extern const struct kind ospf_database_parameters;
extern const struct column ospf_database_columns[];

json_t *ospf_show_database(struct request *request);

/* An address for a row; NULL for 0, which json_pack's "o*" leaves out. */
static inline json_t *ospf_address_json(uint32_t address)
{
	return address ? json_string(ipv4_text(address).text) : NULL;
}
