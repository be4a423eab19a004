/* An nftables ingress chain that drops everything, in a table owned by a netlink socket. */
#include <arpa/inet.h>
#include <libmnl/libmnl.h>
#include <linux/netfilter.h>
#include <linux/netfilter/nf_tables.h>
#include <linux/netfilter/nfnetlink.h>
#include <unistd.h>

#include "dp/port/interface.h"

static struct nlmsghdr *begin_message(char *at, uint16_t type)
{
	bool in_batch = type != NFNL_MSG_BATCH_BEGIN && type != NFNL_MSG_BATCH_END;
	struct nlmsghdr *message = mnl_nlmsg_put_header(at);
	struct nfgenmsg *header = mnl_nlmsg_put_extra_header(message, sizeof *header);

	message->nlmsg_type = in_batch ? NFNL_SUBSYS_NFTABLES << 8 | type : type;
	message->nlmsg_flags =
		NLM_F_REQUEST | (in_batch ? NLM_F_CREATE | NLM_F_EXCL | NLM_F_ACK : 0);
	header->nfgen_family = NFPROTO_NETDEV;
	header->res_id = htons(NFNL_SUBSYS_NFTABLES);
	return message;
}

static size_t build_batch(char *batch, const char *table, const char *device)
{
	size_t length = begin_message(batch, NFNL_MSG_BATCH_BEGIN)->nlmsg_len;
	struct nlmsghdr *message = begin_message(batch + length, NFT_MSG_NEWTABLE);

	mnl_attr_put_strz(message, NFTA_TABLE_NAME, table);
	mnl_attr_put_u32(message, NFTA_TABLE_FLAGS, htonl(NFT_TABLE_F_OWNER));
	length += message->nlmsg_len;

	message = begin_message(batch + length, NFT_MSG_NEWCHAIN);
	mnl_attr_put_strz(message, NFTA_CHAIN_TABLE, table);
	mnl_attr_put_strz(message, NFTA_CHAIN_NAME, "mute");
	mnl_attr_put_strz(message, NFTA_CHAIN_TYPE, "filter");
	mnl_attr_put_u32(message, NFTA_CHAIN_POLICY, htonl(NF_DROP));
	struct nlattr *hook = mnl_attr_nest_start(message, NFTA_CHAIN_HOOK);
	mnl_attr_put_u32(message, NFTA_HOOK_HOOKNUM, htonl(NF_NETDEV_INGRESS));
	mnl_attr_put_u32(message, NFTA_HOOK_PRIORITY, 0);
	mnl_attr_put_strz(message, NFTA_HOOK_DEV, device);
	mnl_attr_nest_end(message, hook);
	length += message->nlmsg_len;
	return length + begin_message(batch + length, NFNL_MSG_BATCH_END)->nlmsg_len;
}

static int send_batch(int netlink, char *batch, size_t length, size_t room)
{
	if (send(netlink, batch, length, 0) < 0)
		return errno;
	for (int answers = 0; answers < 2; answers++) {
		ssize_t received = recv(netlink, batch, room, MSG_DONTWAIT);
		if (received < 0 || mnl_cb_run(batch, received, 0, 0, NULL, NULL) < 0)
			return errno;
	}
	return 0;
}

int interface_mute(const struct interface *interface, const char *name, struct error *error)
{
	_Alignas(struct nlmsghdr) char batch[1024] = {0};
	size_t length = build_batch(batch, short_text("lsrd_%d", interface->index).text, name);
	int netlink = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_NETFILTER);
	int problem = netlink < 0 ? errno : send_batch(netlink, batch, length, sizeof batch);

	if (!problem)
		return netlink;
	if (netlink >= 0)
		close(netlink);
	if (problem == EEXIST || problem == EPERM)
		error_set(error, "another lsrd is using %s, or this one lacks CAP_NET_ADMIN", name);
	else
		error_set(error,
		          "cannot keep Linux off %s (%s); af_packet needs nftables in the "
		          "kernel, or use af_xdp",
		          name, strerror(problem));
	return -1;
}
