#include "ctrl/switchlet/service.h"

#include "base/quantity.h"
#include "ctrl/forwarding/entries.h"
#include "ctrl/switchlet/divider.h"
#include "ctrl/switchlet/terms.h"

const char *const exceed_choices[] = {[EXCEED_DROP] = "drop", [EXCEED_REMARK] = "remark", NULL};

static bool remarks(const struct contract *contract)
{
	return contract->peak || contract->excess_burst || contract->remark_class != UNSET ||
	       contract->exceed == EXCEED_REMARK;
}

bool contract_check(const struct contract *contract, struct error *error)
{
	if (!contract->bandwidth &&
	    (contract->burst || contract->exceed != UNSET || remarks(contract)))
		return fail(
			error,
			"burst, exceed and re-marking describe a guarantee; give bandwidth too");
	if (contract->exceed == EXCEED_DROP && remarks(contract))
		return fail(error, "peak, excess-burst and remark-class re-mark; remove them or "
		                   "'exceed drop'");
	if (contract->peak && contract->excess_burst)
		return fail(
			error,
			"peak (RFC 2698) and excess-burst (RFC 2697) exclude each other; give one");
	if (contract->peak_burst && !contract->peak)
		return fail(error, "peak-burst needs peak; give that too");
	return !contract->peak || contract->peak >= contract->bandwidth ||
	       fail(error, "peak: %s is below the bandwidth; give at least %s",
	            rate_text(contract->peak).text, rate_text(contract->bandwidth).text);
}

struct guarantee contract_guarantee(const struct contract *contract)
{
	return (struct guarantee){
		.rate = contract->bandwidth,
		.burst = contract->burst,
		.peak_rate = contract->peak,
		.excess_burst = contract->excess_burst ?: contract->peak_burst,
		.excess = contract->peak           ? EXCESS_TWO_RATE
	                  : contract->excess_burst ? EXCESS_SINGLE_RATE
	                  : remarks(contract)      ? EXCESS_REMARK
	                                           : EXCESS_DROP,
		.remark_class = contract->remark_class == UNSET ? 0 : contract->remark_class,
	};
}

bool service_check(const struct service *service, struct error *error)
{
	bool context = service->context.text[0];

	if (context && service->contract.bandwidth)
		return fail(error, "a context has its own bandwidth; give one or the other");
	if (service->hold.text[0] && !context && !service->contract.bandwidth)
		return fail(error, "hold needs a guarantee to draw; give bandwidth or context too");
	return contract_check(&service->contract, error);
}

bool service_plan(const struct layout *layout, const struct service *service, struct plan *plan,
                  struct error *error)
{
	plan->switchlet = divider_find(layout, service->switchlet.text, error);
	if (!plan->switchlet)
		return false;
	plan->action.switchlet = plan->switchlet->number;
	plan->action.in_ports = plan->switchlet->number ? plan->switchlet->ports : ALL_PORTS;
	plan->action.guarantee = contract_guarantee(&service->contract);
	plan->context_name = service->context;
	plan->hold_name = service->hold;
	return true;
}

static bool find_term(const struct plan *plan, const struct kind *kind, struct name name,
                      enum origin origin, struct term **term, struct error *error)
{
	if (!name.text[0])
		return true;
	*term = term_find(plan->switchlet, kind->id, name);
	if (!*term)
		return fail(error, "switchlet %s has no %s %s; add it, or name one of 'show %s'",
		            plan->switchlet->name.text, kind->name, name.text, kind->plural);
	return (*term)->origin != ORIGIN_TENANT || origin == ORIGIN_TENANT ||
	       fail(error, "%s %s is the tenant's and is not saved; add one of your own",
	            kind->name, name.text);
}

bool service_resolve(struct plan *plan, enum origin origin, struct error *error)
{
	if (!find_term(plan, &context_kind, plan->context_name, origin, &plan->context, error) ||
	    !find_term(plan, &hold_kind, plan->hold_name, origin, &plan->hold, error))
		return false;
	if (plan->context)
		plan->action.guarantee = plan->context->guarantee;
	return true;
}
