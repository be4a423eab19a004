#include "ctrl/te/link.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/quantity.h"

const char *const te_protection_names[] = {
	[TE_EXTRA_TRAFFIC] = "extra-traffic",
	[TE_UNPROTECTED] = "unprotected",
	[TE_SHARED] = "shared",
	[TE_DEDICATED_ONE_FOR_ONE] = "one-for-one",
	[TE_DEDICATED_ONE_PLUS_ONE] = "one-plus-one",
	[TE_ENHANCED] = "enhanced",
	NULL,
};

te_bandwidth te_bandwidth_of(uint64_t rate)
{
	return (te_bandwidth)((double)rate / 8);
}

uint64_t te_rate_of(te_bandwidth bandwidth)
{
	uint64_t exact = llround((double)bandwidth * 8);

	for (uint64_t unit = 1000000000; unit > 1; unit /= 10) {
		uint64_t rounded = (exact + unit / 2) / unit * unit;
		if (te_bandwidth_of(rounded) == bandwidth)
			return rounded;
	}
	return exact;
}

/* NaN fails the comparison, and so offers nothing, like a negative number. */
static te_bandwidth within(te_bandwidth bandwidth, te_bandwidth most)
{
	return bandwidth > 0 ? (bandwidth < most ? bandwidth : most) : 0;
}

void te_link_normalize(struct te_link *link)
{
	te_bandwidth most = te_bandwidth_of(RATE_MAX);

	if (!(link->attributes & TE_HAS(TE_METRIC)))
		link->metric = TE_DEFAULT_METRIC;
	/* RFC 3630 section 2.5.7 */
	if (!(link->attributes & TE_HAS(TE_RESERVABLE)))
		link->reservable = link->attributes & TE_HAS(TE_MAX_BANDWIDTH)
		                           ? link->max_bandwidth
		                           : link->unreserved[0];
	link->max_bandwidth = within(link->max_bandwidth, most);
	link->reservable = within(link->reservable, most);
	/* Section 2.5.8 has these within the reservable bandwidth, which FRR's may not be. */
	for (unsigned priority = 0; priority < TE_PRIORITIES; priority++)
		link->unreserved[priority] =
			link->attributes & TE_HAS(TE_UNRESERVED)
				? within(link->unreserved[priority], link->reservable)
				: link->reservable;
	for (uint32_t i = 0; i < link->descriptor_count; i++) {
		struct te_descriptor *descriptor = &link->descriptors[i];
		descriptor->min_lsp = within(descriptor->min_lsp, most);
		for (unsigned priority = 0; priority < TE_PRIORITIES; priority++)
			descriptor->max_lsp[priority] = within(descriptor->max_lsp[priority], most);
	}
}

static void *duplicate(const void *items, size_t size)
{
	return size ? memcpy(memory_resize(NULL, size), items, size) : NULL;
}

void te_link_copy(struct te_link *copy, const struct te_link *link)
{
	te_link_release(copy);
	*copy = *link;
	copy->srlgs = duplicate(link->srlgs, link->srlg_count * sizeof *link->srlgs);
	copy->descriptors =
		duplicate(link->descriptors, link->descriptor_count * sizeof *link->descriptors);
}

void te_link_release(struct te_link *copy)
{
	free(copy->srlgs);
	free(copy->descriptors);
	*copy = (struct te_link){0};
}

static bool descriptors_alike(const struct te_descriptor *a, const struct te_descriptor *b)
{
	return a->switching == b->switching && a->encoding == b->encoding && a->mtu == b->mtu &&
	       a->indication == b->indication && a->min_lsp == b->min_lsp;
}

bool te_links_alike(const struct te_link *a, const struct te_link *b)
{
	bool alike = memcmp(&a->ends, &b->ends, sizeof a->ends) == 0 &&
	             a->attributes == b->attributes && a->metric == b->metric &&
	             a->colors == b->colors && a->protection == b->protection &&
	             a->max_bandwidth == b->max_bandwidth && a->reservable == b->reservable &&
	             a->srlg_count == b->srlg_count && a->descriptor_count == b->descriptor_count;

	for (uint32_t i = 0; alike && i < a->srlg_count; i++)
		alike = a->srlgs[i] == b->srlgs[i];
	for (uint32_t i = 0; alike && i < a->descriptor_count; i++)
		alike = descriptors_alike(&a->descriptors[i], &b->descriptors[i]);
	return alike;
}

bool te_link_has_srlg(const struct te_link *link, uint32_t srlg)
{
	for (uint32_t i = 0; i < link->srlg_count; i++)
		if (link->srlgs[i] == srlg)
			return true;
	return false;
}
