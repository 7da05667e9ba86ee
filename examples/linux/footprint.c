// SPDX-License-Identifier: MIT OR Apache-2.0
/* Measures stack and heap. */

#include <linux/idr.h>
#include <linux/prandom.h>
#include <linux/sched.h>
#include <linux/sched/task_stack.h>

#include "footprint.h"
#include "id_pool.h"

#define PAINT 0x5AC35AC35AC35AC3UL

noinline long footprint_of_stack(int (*work)(void))
{
	unsigned long *const bottom = end_of_stack(current) + 1, *word;
	const unsigned long top = current_stack_pointer;
	int error;

	/* The kernel has no red zone, so nothing lives below the stack pointer. */
	for (word = bottom; (unsigned long)(word + 1) < top; word++)
		WRITE_ONCE(*word, PAINT);
	error = work();
	for (word = bottom; READ_ONCE(*word) == PAINT; word++)
		;
	return error ? error : (long)(top - (unsigned long)word);
}

/* An ida is a tree whose leaves are bitmaps, or else a few bits in place of a pointer. */
static size_t bytes_under(void *entry)
{
	size_t bytes = sizeof(struct xa_node);

	if (!entry || xa_is_value(entry))
		return 0;
	if (!xa_is_node(entry))
		return sizeof(struct ida_bitmap);
	for (unsigned int slot = 0; slot < XA_CHUNK_SIZE; slot++)
		bytes += bytes_under(rcu_dereference_raw(xa_to_node(entry)->slots[slot]));
	return bytes;
}

/* Takes `count` ids below `limit`: the lowest, or else ones from random places. */
static int log_heap(const char *name, u32 count, u32 limit)
{
	static const u8 none_reserved[] = { 0x3A, 0x30, 0, 0, 0, 0, 0, 0 };
	struct rnd_state random;
	struct id_pool pool;
	struct ida ida;
	long as_built;
	int error = id_pool_init(&pool, none_reserved, sizeof(none_reserved), HOST_MAY_SLEEP);

	ida_init(&ida);
	prandom_seed_state(&random, 1);
	for (u32 taken = 0; taken < count && !error; taken++) {
		u32 from = count == limit ? taken : prandom_u32_state(&random) % limit, id;

		error = id_pool_take(&pool, from, INT_MAX, &id, HOST_MAY_SLEEP);
		if (!error && ida_alloc_min(&ida, from, GFP_KERNEL) != id)
			error = -EBADE;
		cond_resched();
	}
	as_built = host_bytes_held();
	error = error ?: id_pool_compact(&pool, HOST_MAY_SLEEP);
	if (!error)
		pr_info("uproar_ids: %u %s ids below %u: %ld bytes, %ld compacted; ida %zu\n", count, name, limit,
			as_built, host_bytes_held(), bytes_under(rcu_dereference_raw(ida.xa.xa_head)));
	ida_destroy(&ida);
	id_pool_destroy(&pool);
	return error;
}

int footprint_log_heap(void)
{
	return log_heap("dense", 1000000, 1000000) ?: log_heap("scattered", 100000, 1 << 24) ?:
	       log_heap("scattered", 10000, 2000000000);
}
