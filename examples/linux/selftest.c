// SPDX-License-Identifier: MIT OR Apache-2.0
/* On loading, checks the pool against the kernel's own bitmap functions. A wrong answer fails the load. */

#include <linux/bitmap.h>
#include <linux/module.h>
#include <linux/prandom.h>
#include <linux/sched.h>
#include <linux/spinlock.h>

#include "footprint.h"
#include "id_pool.h"

#define IDS (1U << 20)

#define CHECK(condition) \
	do { \
		if (!(condition)) { \
			pr_err("uproar_ids: line %d: not true: %s\n", __LINE__, #condition); \
			return -EBADE; \
		} \
	} while (0)

/* The ids 0 to 99 and 65,500 to 65,535, in the portable format, in read-only memory. */
static const u8 reserved[] = { 0x3B, 0x30, 0, 0, 1, 0, 0, 135, 0, 2, 0, 0, 0, 99, 0, 0xDC, 0xFF, 35, 0 };

/* The model: ids that are taken, and those that are taken or reserved. */
static DECLARE_BITMAP(taken, IDS);
static DECLARE_BITMAP(unavailable, IDS);

static struct id_pool pool;
static DEFINE_SPINLOCK(lock);
/* How many calls have reported that memory ran out. */
static unsigned int refusals;

/* After a failure the same call must succeed, once there is memory again. */
static bool is_refused(int error)
{
	if (error != -ENOMEM)
		return false;
	refusals++;
	host_fail_after(-1);
	return true;
}

static int take(u32 first, u32 last, enum host_wait wait)
{
	unsigned long expected = find_next_zero_bit(unavailable, last + 1, first);
	u32 id;
	int error = id_pool_take(&pool, first, last, &id, wait);

	if (is_refused(error))
		error = id_pool_take(&pool, first, last, &id, wait);
	CHECK(expected > last ? error == -ENOSPC : !error && id == expected);
	if (!error) {
		__set_bit(id, taken);
		__set_bit(id, unavailable);
	}
	return 0;
}

static int release(u32 id, enum host_wait wait)
{
	int error = id_pool_release(&pool, id, wait);

	if (is_refused(error))
		error = id_pool_release(&pool, id, wait);
	CHECK(error == (test_bit(id, taken) ? 0 : -ENOENT));
	if (__test_and_clear_bit(id, taken))
		__clear_bit(id, unavailable);
	return 0;
}

static int compact(enum host_wait wait)
{
	int error = id_pool_compact(&pool, wait);

	return is_refused(error) ? 0 : error;
}

static int compare_with_model(void)
{
	unsigned long id;

	CHECK(uproar_bitmap_len(pool.taken) == bitmap_weight(taken, IDS));
	for_each_set_bit(id, taken, IDS)
		CHECK(uproar_bitmap_contains(pool.taken, id));
	CHECK(uproar_bitmap_rank(pool.taken, IDS / 3 - 1) == bitmap_weight(taken, IDS / 3));
	CHECK(uproar_bitmap_intersection_len(pool.taken, uproar_view_as_bitmap(&pool.reserved)) == 0);
	return 0;
}

/* The set goes from a few scattered ids through arrays and a bitset to runs, which releases then cut. */
static int step(u32 number, u32 anywhere, enum host_wait wait)
{
	const u32 crowded = 62000 + anywhere % 9000;

	if (number < 300)
		return take(anywhere, IDS - 1, wait);
	if (number < 400)
		return take(anywhere % 120, 110, wait);
	if (number < 9400)
		return take(62000, IDS - 1, wait);
	if (number == 9400 || number == 11000)
		return compact(wait);
	return number % 8 ? release(crowded, wait) : take(crowded, crowded + 3, wait);
}

static int edit_and_compare(u32 steps)
{
	struct rnd_state random;
	int error = 0;

	prandom_seed_state(&random, 1);
	for (u32 number = 0; number < steps && !error; number++) {
		u32 anywhere = prandom_u32_state(&random) % IDS;

		if (anywhere % 2) {
			error = step(number, anywhere, HOST_MAY_SLEEP);
		} else {
			spin_lock_irq(&lock);
			error = step(number, anywhere, HOST_NO_SLEEP);
			spin_unlock_irq(&lock);
		}
	}
	return error ?: compare_with_model();
}

static int trial(u32 steps)
{
	int error = id_pool_init(&pool, reserved, sizeof(reserved), HOST_MAY_SLEEP);

	if (is_refused(error))
		error = id_pool_init(&pool, reserved, sizeof(reserved), HOST_MAY_SLEEP);
	bitmap_zero(taken, IDS);
	bitmap_zero(unavailable, IDS);
	bitmap_set(unavailable, 0, 100);
	bitmap_set(unavailable, 65500, 36);
	error = error ?: edit_and_compare(steps);
	id_pool_destroy(&pool);
	CHECK(host_bytes_held() == 0);
	return error;
}

static int long_trial(void)
{
	return trial(100000);
}

/* Not every failure is reported: a set that cannot shrink or change its form stays as it is. */
static int fail_each_allocation(void)
{
	const long before = host_allocations();
	int error = trial(20000);
	const long count = host_allocations() - before;

	for (long allowed = 0; allowed < count && !error; allowed++) {
		host_fail_after(allowed);
		error = trial(20000);
		cond_resched();
	}
	host_fail_after(-1);
	CHECK(refusals > count / 2);
	pr_info("uproar_ids: failed each of %ld allocations; %u were reported\n", count, refusals);
	return error;
}

static int __init uproar_ids_init(void)
{
	long stack = footprint_of_stack(long_trial);
	int error = stack < 0 ? stack : fail_each_allocation() ?: footprint_log_heap();

	if (error)
		return error;
	CHECK(id_pool_init(&pool, reserved, sizeof(reserved) - 1, HOST_MAY_SLEEP) == -EINVAL);
	CHECK(host_bytes_held() == 0);
	pr_info("uproar_ids: all checks passed, in %ld bytes of stack\n", stack);
	return 0;
}

static void __exit uproar_ids_exit(void)
{
	WARN_ON(host_bytes_held() != 0);
}

module_init(uproar_ids_init);
module_exit(uproar_ids_exit);
MODULE_DESCRIPTION("An id allocator over uproar's compressed sets");
MODULE_LICENSE("Dual MIT/GPL");
