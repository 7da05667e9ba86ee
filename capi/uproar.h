/* uproar: compressed sets of integers. MIT or Apache-2.0. `make -C capi header` writes this file.
 *
 * Failure. Whatever can fail returns a uproar_status. Nothing aborts when memory runs out, and nothing
 * unwinds into C. A function that makes a set stores it at `out`, or NULL after a failure, and leaves
 * its operands as they were.
 *
 * NULL. Where a function has a status, a NULL that its comment does not allow is UPROAR_NULL_ARGUMENT.
 * Where it has none, a NULL set or view is the empty set. An array of no items may always be NULL. Any
 * other pointer must be valid for what it points to, and what is written to must overlap no other argument.
 *
 * Lifetimes. A set is yours until you free it, and borrows from nothing, not even from the views that
 * it was made of. A view borrows its bytes, which must stay, unchanged, for as long as it is used.
 *
 * Threads. Any number of threads may read a set or a view at once, through const pointers. While one
 * changes or frees a set, no other may use that set. Different sets, clones included, need no lock, and
 * a set may move between threads. The bare library calls your allocator from whichever thread calls it;
 * on a CPU without atomic instructions it copies containers where it would share them.
 */

#ifndef UPROAR_H
#define UPROAR_H

#if defined(__KERNEL__) && defined(__linux__)
#include <linux/types.h>
#else
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#endif

/**
 * A set of `uint32_t`.
 */
typedef struct uproar_bitmap uproar_bitmap;

/**
 * A set of `uint64_t`.
 */
typedef struct uproar_treemap uproar_treemap;

/**
 * `UPROAR_OK`, or what went wrong. Later releases may add values.
 */
typedef int32_t uproar_status;

/**
 * Why a reader failed. It is all zeros after one that did not.
 */
typedef struct uproar_error {
  /**
   * Where the faulty item starts, in bytes from the start of the input.
   */
  uint64_t offset;
  /**
   * One of `UPROAR_CAUSE_*`, or else the reader's status. `uproar_status_message` gives its text.
   */
  uproar_status cause;
  /**
   * Zero.
   */
  uint32_t reserved;
} uproar_error;

/**
 * A set of `uint32_t` in the portable format, read where its bytes lie. It may be on the stack, may be
 * copied, and needs no freeing. One that is all zeros, or that failed to open, is the empty set.
 */
typedef struct uproar_view {
  /**
   * For uproar alone.
   */
  uint64_t opaque[16];
} uproar_view;

/**
 * A set of `uint64_t` in the portable format, read where its bytes lie. It may be on the stack, may be
 * copied, and needs no freeing. One that is all zeros, or that failed to open, is the empty set.
 * A lookup steps over the buckets before its own: one for each value of the high 32 bits.
 */
typedef struct uproar_treemap_view {
  /**
   * For uproar alone.
   */
  uint64_t opaque[16];
} uproar_treemap_view;

/**
 * The call did what it says.
 */
#define UPROAR_OK 0

/**
 * An allocation failed. Nothing has leaked, and each function says what the set holds.
 */
#define UPROAR_OUT_OF_MEMORY 1

/**
 * A pointer that must not be NULL was. No set has changed.
 */
#define UPROAR_NULL_ARGUMENT 2

/**
 * A buffer has too little room. Nothing has been written to it.
 */
#define UPROAR_BUFFER_TOO_SMALL 3

/**
 * Bytes are not a valid set. A reader's `uproar_error` says why.
 */
#define UPROAR_INVALID_BYTES 4

/**
 * The set to be changed is a view.
 */
#define UPROAR_READ_ONLY 5

/**
 * One call may add at most 2^56 values to a set. No set has changed.
 */
#define UPROAR_TOO_MANY_VALUES 6

/**
 * A cause of `UPROAR_INVALID_BYTES`: the input is truncated.
 */
#define UPROAR_CAUSE_TRUNCATED 100

/**
 * A cause of `UPROAR_INVALID_BYTES`: the input starts with an unknown cookie.
 */
#define UPROAR_CAUSE_UNKNOWN_COOKIE 101

/**
 * A cause of `UPROAR_INVALID_BYTES`: the cookie is byte-swapped, and only little-endian bytes are read.
 */
#define UPROAR_CAUSE_BYTE_SWAPPED 102

/**
 * A cause of `UPROAR_INVALID_BYTES`: the header claims more containers or buckets than there can be.
 */
#define UPROAR_CAUSE_TOO_MANY_PARTS 103

/**
 * A cause of `UPROAR_INVALID_BYTES`: keys do not strictly rise.
 */
#define UPROAR_CAUSE_UNSORTED_KEYS 104

/**
 * A cause of `UPROAR_INVALID_BYTES`: array values do not strictly rise.
 */
#define UPROAR_CAUSE_UNSORTED_ARRAY 105

/**
 * A cause of `UPROAR_INVALID_BYTES`: the cardinality in the header disagrees with the payload.
 */
#define UPROAR_CAUSE_WRONG_CARDINALITY 106

/**
 * A cause of `UPROAR_INVALID_BYTES`: runs are missing, overlap or go past 65535.
 */
#define UPROAR_CAUSE_INVALID_RUNS 107

/**
 * A cause of `UPROAR_INVALID_BYTES`: an offset disagrees with its payload's position.
 */
#define UPROAR_CAUSE_WRONG_OFFSET 108

/**
 * A cause of `UPROAR_INVALID_BYTES`: the set is in Java's signed bucket order, which uproar_treemap_from_bytes reads but a view cannot.
 */
#define UPROAR_CAUSE_SIGNED_ORDER 109

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * The text of a status or of a cause. It is never NULL, and lives as long as the program.
 */
const char *uproar_status_message(uproar_status status);

/**
 * A new, empty set, or NULL if memory ran out.
 */
struct uproar_bitmap *uproar_bitmap_new(void);

/**
 * Makes a set with the same values. Large containers are shared until one side changes them.
 */
uproar_status uproar_bitmap_clone(const struct uproar_bitmap *set, struct uproar_bitmap **out);

/**
 * Validates the set in the portable format at the start of `bytes`, and makes a copy of it. Any
 * bytes may follow. `used` gets the number that the set took. It and `error` may be NULL.
 */
uproar_status uproar_bitmap_from_bytes(const uint8_t *bytes,
                                       size_t size,
                                       struct uproar_bitmap **out,
                                       size_t *used,
                                       struct uproar_error *error);

/**
 * Frees a set. Given NULL, it does nothing.
 */
void uproar_bitmap_free(struct uproar_bitmap *set);

/**
 * Adds a value. After a failure the set holds what it held.
 */
uproar_status uproar_bitmap_insert(struct uproar_bitmap *set, uint32_t value);

/**
 * Adds `first`, `last` and all values between: none if `first` is the greater. After a failure the
 * set holds what it held.
 */
uproar_status uproar_bitmap_insert_range(struct uproar_bitmap *set, uint32_t first, uint32_t last);

/**
 * Takes out a value. After a failure the set holds what it held.
 */
uproar_status uproar_bitmap_remove(struct uproar_bitmap *set, uint32_t value);

/**
 * Takes out `first`, `last` and all values between: none if `first` is the greater. After a failure
 * the set holds what it held.
 */
uproar_status uproar_bitmap_remove_range(struct uproar_bitmap *set, uint32_t first, uint32_t last);

/**
 * Adds `count` values, in any order; rising is fastest. After a failure the set holds its old values
 * and some of the new.
 */
uproar_status uproar_bitmap_extend(struct uproar_bitmap *set, const uint32_t *values, size_t count);

/**
 * Takes out `count` values, in any order. After a failure it has taken out some of them.
 */
uproar_status uproar_bitmap_remove_many(struct uproar_bitmap *set, const uint32_t *values, size_t count);

/**
 * Gives each container its smallest form, and frees spare room. The values stay, even after a
 * failure.
 */
uproar_status uproar_bitmap_optimize(struct uproar_bitmap *set);

/**
 * Whether the set has `value`.
 */
bool uproar_bitmap_contains(const struct uproar_bitmap *set, uint32_t value);

/**
 * The number of values, in constant time.
 */
uint64_t uproar_bitmap_len(const struct uproar_bitmap *set);

/**
 * Whether there is a value. If so, `out` gets the least, unless it is NULL.
 */
bool uproar_bitmap_min(const struct uproar_bitmap *set, uint32_t *out);

/**
 * Whether there is a value. If so, `out` gets the greatest, unless it is NULL.
 */
bool uproar_bitmap_max(const struct uproar_bitmap *set, uint32_t *out);

/**
 * How many values are at most `value`.
 */
uint64_t uproar_bitmap_rank(const struct uproar_bitmap *set, uint32_t value);

/**
 * Whether there are more than `n` values. If so, `out` gets the one that has `n` below it, unless it
 * is NULL.
 */
bool uproar_bitmap_select(const struct uproar_bitmap *set, uint32_t n, uint32_t *out);

/**
 * Whether the set lacks any value from `from` on. If so, `out` gets the least, unless it is NULL.
 */
bool uproar_bitmap_next_absent(const struct uproar_bitmap *set, uint32_t from, uint32_t *out);

/**
 * Copies the values from `from` on to `values`, in rising order, and returns how many: `capacity`,
 * unless they ran out. To go on, call it again with the last one plus 1, unless that was
 * `UINT32_MAX`. It copies none to NULL.
 */
size_t uproar_bitmap_next_many(const struct uproar_bitmap *set,
                               uint32_t from,
                               uint32_t *values,
                               size_t capacity);

/**
 * How many bytes the set takes in the portable format.
 */
size_t uproar_bitmap_serialized_size(const struct uproar_bitmap *set);

/**
 * Writes the set in the portable format, without allocating. `size` gets the number of bytes that
 * this takes, even if `capacity` is less, unless it is NULL.
 */
uproar_status uproar_bitmap_write_to_slice(const struct uproar_bitmap *set,
                                           uint8_t *bytes,
                                           size_t capacity,
                                           size_t *size);

/**
 * Makes a set of the values that are in either set.
 */
uproar_status uproar_bitmap_union(const struct uproar_bitmap *a,
                                  const struct uproar_bitmap *b,
                                  struct uproar_bitmap **out);

/**
 * The same in place. The two may be one set. After a failure, each value is present or absent as it
 * was before, or as in the result.
 */
uproar_status uproar_bitmap_union_with(struct uproar_bitmap *set, const struct uproar_bitmap *other);

/**
 * The number of those values, found without allocating.
 */
uint64_t uproar_bitmap_union_len(const struct uproar_bitmap *a, const struct uproar_bitmap *b);

/**
 * Makes a set of the values that are in both sets.
 */
uproar_status uproar_bitmap_intersection(const struct uproar_bitmap *a,
                                         const struct uproar_bitmap *b,
                                         struct uproar_bitmap **out);

/**
 * The same in place. The two may be one set. After a failure, each value is present or absent as it
 * was before, or as in the result.
 */
uproar_status uproar_bitmap_intersection_with(struct uproar_bitmap *set, const struct uproar_bitmap *other);

/**
 * The number of those values, found without allocating.
 */
uint64_t uproar_bitmap_intersection_len(const struct uproar_bitmap *a, const struct uproar_bitmap *b);

/**
 * Makes a set of the values that only the first set has.
 */
uproar_status uproar_bitmap_difference(const struct uproar_bitmap *a,
                                       const struct uproar_bitmap *b,
                                       struct uproar_bitmap **out);

/**
 * The same in place. The two may be one set. After a failure, each value is present or absent as it
 * was before, or as in the result.
 */
uproar_status uproar_bitmap_difference_with(struct uproar_bitmap *set, const struct uproar_bitmap *other);

/**
 * The number of those values, found without allocating.
 */
uint64_t uproar_bitmap_difference_len(const struct uproar_bitmap *a, const struct uproar_bitmap *b);

/**
 * Makes a set of the values that just one of the sets has.
 */
uproar_status uproar_bitmap_symmetric_difference(const struct uproar_bitmap *a,
                                                 const struct uproar_bitmap *b,
                                                 struct uproar_bitmap **out);

/**
 * The same in place. The two may be one set. After a failure, each value is present or absent as it
 * was before, or as in the result.
 */
uproar_status uproar_bitmap_symmetric_difference_with(struct uproar_bitmap *set,
                                                      const struct uproar_bitmap *other);

/**
 * The number of those values, found without allocating.
 */
uint64_t uproar_bitmap_symmetric_difference_len(const struct uproar_bitmap *a, const struct uproar_bitmap *b);

/**
 * Makes a set of the values that are in any of `count` sets. Of no sets, it is empty.
 */
uproar_status uproar_bitmap_union_many(const struct uproar_bitmap *const *sets,
                                       size_t count,
                                       struct uproar_bitmap **out);

/**
 * Makes a set of the values that are in each of `count` sets. Of no sets, it is empty.
 */
uproar_status uproar_bitmap_intersection_many(const struct uproar_bitmap *const *sets,
                                              size_t count,
                                              struct uproar_bitmap **out);

/**
 * Whether the sets have the same values.
 */
bool uproar_bitmap_eq(const struct uproar_bitmap *a, const struct uproar_bitmap *b);

/**
 * Whether `b` has every value of `a`.
 */
bool uproar_bitmap_is_subset(const struct uproar_bitmap *a, const struct uproar_bitmap *b);

/**
 * Validates the set at the start of `bytes`, which may have any alignment, and opens a view of it.
 * Any bytes may follow. It allocates nothing. `error` may be NULL.
 */
uproar_status uproar_view_open(struct uproar_view *view,
                               const uint8_t *bytes,
                               size_t size,
                               struct uproar_error *error);

/**
 * The view as an operand, for any function that takes a `const uproar_bitmap *`. It is the same
 * memory, so it lives as long as the view does, and is not freed.
 */
const struct uproar_bitmap *uproar_view_as_bitmap(const struct uproar_view *view);

/**
 * As `uproar_bitmap_contains`.
 */
bool uproar_view_contains(const struct uproar_view *view, uint32_t value);

/**
 * As `uproar_bitmap_len`.
 */
uint64_t uproar_view_len(const struct uproar_view *view);

/**
 * As `uproar_bitmap_min`.
 */
bool uproar_view_min(const struct uproar_view *view, uint32_t *out);

/**
 * As `uproar_bitmap_max`.
 */
bool uproar_view_max(const struct uproar_view *view, uint32_t *out);

/**
 * As `uproar_bitmap_rank`.
 */
uint64_t uproar_view_rank(const struct uproar_view *view, uint32_t value);

/**
 * As `uproar_bitmap_select`.
 */
bool uproar_view_select(const struct uproar_view *view, uint32_t n, uint32_t *out);

/**
 * As `uproar_bitmap_next_absent`.
 */
bool uproar_view_next_absent(const struct uproar_view *view, uint32_t from, uint32_t *out);

/**
 * As `uproar_bitmap_next_many`.
 */
size_t uproar_view_next_many(const struct uproar_view *view,
                             uint32_t from,
                             uint32_t *values,
                             size_t capacity);

/**
 * How many bytes the set takes, and so where whatever follows it starts. It is 0 if the view is not
 * open.
 */
size_t uproar_view_serialized_size(const struct uproar_view *view);

/**
 * A new, empty set, or NULL if memory ran out.
 */
struct uproar_treemap *uproar_treemap_new(void);

/**
 * Makes a set with the same values. Large containers are shared until one side changes them.
 */
uproar_status uproar_treemap_clone(const struct uproar_treemap *set, struct uproar_treemap **out);

/**
 * Validates the set in the portable format at the start of `bytes`, and makes a copy of it. Any
 * bytes may follow. `used` gets the number that the set took. It and `error` may be NULL.
 */
uproar_status uproar_treemap_from_bytes(const uint8_t *bytes,
                                        size_t size,
                                        struct uproar_treemap **out,
                                        size_t *used,
                                        struct uproar_error *error);

/**
 * Frees a set. Given NULL, it does nothing.
 */
void uproar_treemap_free(struct uproar_treemap *set);

/**
 * Adds a value. After a failure the set holds what it held.
 */
uproar_status uproar_treemap_insert(struct uproar_treemap *set, uint64_t value);

/**
 * Adds `first`, `last` and all values between: none if `first` is the greater. After a failure the
 * set holds what it held. Adding more than 2^56 values fails with `UPROAR_TOO_MANY_VALUES`.
 */
uproar_status uproar_treemap_insert_range(struct uproar_treemap *set, uint64_t first, uint64_t last);

/**
 * Takes out a value. After a failure the set holds what it held.
 */
uproar_status uproar_treemap_remove(struct uproar_treemap *set, uint64_t value);

/**
 * Takes out `first`, `last` and all values between: none if `first` is the greater. After a failure
 * the set holds what it held.
 */
uproar_status uproar_treemap_remove_range(struct uproar_treemap *set, uint64_t first, uint64_t last);

/**
 * Adds `count` values, in any order; rising is fastest. After a failure the set holds its old values
 * and some of the new.
 */
uproar_status uproar_treemap_extend(struct uproar_treemap *set, const uint64_t *values, size_t count);

/**
 * Takes out `count` values, in any order. After a failure it has taken out some of them.
 */
uproar_status uproar_treemap_remove_many(struct uproar_treemap *set, const uint64_t *values, size_t count);

/**
 * Gives each container its smallest form, and frees spare room. The values stay, even after a
 * failure.
 */
uproar_status uproar_treemap_optimize(struct uproar_treemap *set);

/**
 * Whether the set has `value`.
 */
bool uproar_treemap_contains(const struct uproar_treemap *set, uint64_t value);

/**
 * The number of values, in constant time.
 */
uint64_t uproar_treemap_len(const struct uproar_treemap *set);

/**
 * Whether there is a value. If so, `out` gets the least, unless it is NULL.
 */
bool uproar_treemap_min(const struct uproar_treemap *set, uint64_t *out);

/**
 * Whether there is a value. If so, `out` gets the greatest, unless it is NULL.
 */
bool uproar_treemap_max(const struct uproar_treemap *set, uint64_t *out);

/**
 * How many values are at most `value`.
 */
uint64_t uproar_treemap_rank(const struct uproar_treemap *set, uint64_t value);

/**
 * Whether there are more than `n` values. If so, `out` gets the one that has `n` below it, unless it
 * is NULL.
 */
bool uproar_treemap_select(const struct uproar_treemap *set, uint64_t n, uint64_t *out);

/**
 * Whether the set lacks any value from `from` on. If so, `out` gets the least, unless it is NULL.
 */
bool uproar_treemap_next_absent(const struct uproar_treemap *set, uint64_t from, uint64_t *out);

/**
 * Copies the values from `from` on to `values`, in rising order, and returns how many: `capacity`,
 * unless they ran out. To go on, call it again with the last one plus 1, unless that was
 * `UINT64_MAX`. It copies none to NULL.
 */
size_t uproar_treemap_next_many(const struct uproar_treemap *set,
                                uint64_t from,
                                uint64_t *values,
                                size_t capacity);

/**
 * How many bytes the set takes in the portable format.
 */
size_t uproar_treemap_serialized_size(const struct uproar_treemap *set);

/**
 * Writes the set in the portable format, without allocating. `size` gets the number of bytes that
 * this takes, even if `capacity` is less, unless it is NULL.
 */
uproar_status uproar_treemap_write_to_slice(const struct uproar_treemap *set,
                                            uint8_t *bytes,
                                            size_t capacity,
                                            size_t *size);

/**
 * Makes a set of the values that are in either set.
 */
uproar_status uproar_treemap_union(const struct uproar_treemap *a,
                                   const struct uproar_treemap *b,
                                   struct uproar_treemap **out);

/**
 * The same in place. The two may be one set. After a failure, each value is present or absent as it
 * was before, or as in the result.
 */
uproar_status uproar_treemap_union_with(struct uproar_treemap *set, const struct uproar_treemap *other);

/**
 * The number of those values, found without allocating.
 */
uint64_t uproar_treemap_union_len(const struct uproar_treemap *a, const struct uproar_treemap *b);

/**
 * Makes a set of the values that are in both sets.
 */
uproar_status uproar_treemap_intersection(const struct uproar_treemap *a,
                                          const struct uproar_treemap *b,
                                          struct uproar_treemap **out);

/**
 * The same in place. The two may be one set. After a failure, each value is present or absent as it
 * was before, or as in the result.
 */
uproar_status uproar_treemap_intersection_with(struct uproar_treemap *set,
                                               const struct uproar_treemap *other);

/**
 * The number of those values, found without allocating.
 */
uint64_t uproar_treemap_intersection_len(const struct uproar_treemap *a, const struct uproar_treemap *b);

/**
 * Makes a set of the values that only the first set has.
 */
uproar_status uproar_treemap_difference(const struct uproar_treemap *a,
                                        const struct uproar_treemap *b,
                                        struct uproar_treemap **out);

/**
 * The same in place. The two may be one set. After a failure, each value is present or absent as it
 * was before, or as in the result.
 */
uproar_status uproar_treemap_difference_with(struct uproar_treemap *set, const struct uproar_treemap *other);

/**
 * The number of those values, found without allocating.
 */
uint64_t uproar_treemap_difference_len(const struct uproar_treemap *a, const struct uproar_treemap *b);

/**
 * Makes a set of the values that just one of the sets has.
 */
uproar_status uproar_treemap_symmetric_difference(const struct uproar_treemap *a,
                                                  const struct uproar_treemap *b,
                                                  struct uproar_treemap **out);

/**
 * The same in place. The two may be one set. After a failure, each value is present or absent as it
 * was before, or as in the result.
 */
uproar_status uproar_treemap_symmetric_difference_with(struct uproar_treemap *set,
                                                       const struct uproar_treemap *other);

/**
 * The number of those values, found without allocating.
 */
uint64_t uproar_treemap_symmetric_difference_len(const struct uproar_treemap *a,
                                                 const struct uproar_treemap *b);

/**
 * Makes a set of the values that are in any of `count` sets. Of no sets, it is empty.
 */
uproar_status uproar_treemap_union_many(const struct uproar_treemap *const *sets,
                                        size_t count,
                                        struct uproar_treemap **out);

/**
 * Makes a set of the values that are in each of `count` sets. Of no sets, it is empty.
 */
uproar_status uproar_treemap_intersection_many(const struct uproar_treemap *const *sets,
                                               size_t count,
                                               struct uproar_treemap **out);

/**
 * Whether the sets have the same values.
 */
bool uproar_treemap_eq(const struct uproar_treemap *a, const struct uproar_treemap *b);

/**
 * Whether `b` has every value of `a`.
 */
bool uproar_treemap_is_subset(const struct uproar_treemap *a, const struct uproar_treemap *b);

/**
 * Validates the set at the start of `bytes`, which may have any alignment, and opens a view of it.
 * Any bytes may follow. It allocates nothing. `error` may be NULL.
 */
uproar_status uproar_treemap_view_open(struct uproar_treemap_view *view,
                                       const uint8_t *bytes,
                                       size_t size,
                                       struct uproar_error *error);

/**
 * The view as an operand, for any function that takes a `const uproar_treemap *`. It is the same
 * memory, so it lives as long as the view does, and is not freed.
 */
const struct uproar_treemap *uproar_treemap_view_as_treemap(const struct uproar_treemap_view *view);

/**
 * As `uproar_treemap_contains`.
 */
bool uproar_treemap_view_contains(const struct uproar_treemap_view *view, uint64_t value);

/**
 * As `uproar_treemap_len`.
 */
uint64_t uproar_treemap_view_len(const struct uproar_treemap_view *view);

/**
 * As `uproar_treemap_min`.
 */
bool uproar_treemap_view_min(const struct uproar_treemap_view *view, uint64_t *out);

/**
 * As `uproar_treemap_max`.
 */
bool uproar_treemap_view_max(const struct uproar_treemap_view *view, uint64_t *out);

/**
 * As `uproar_treemap_rank`.
 */
uint64_t uproar_treemap_view_rank(const struct uproar_treemap_view *view, uint64_t value);

/**
 * As `uproar_treemap_select`.
 */
bool uproar_treemap_view_select(const struct uproar_treemap_view *view, uint64_t n, uint64_t *out);

/**
 * As `uproar_treemap_next_absent`.
 */
bool uproar_treemap_view_next_absent(const struct uproar_treemap_view *view, uint64_t from, uint64_t *out);

/**
 * As `uproar_treemap_next_many`.
 */
size_t uproar_treemap_view_next_many(const struct uproar_treemap_view *view,
                                     uint64_t from,
                                     uint64_t *values,
                                     size_t capacity);

/**
 * How many bytes the set takes, and so where whatever follows it starts. It is 0 if the view is not
 * open.
 */
size_t uproar_treemap_view_serialized_size(const struct uproar_treemap_view *view);

/**
 * You supply this to the bare library, unless you use only views. It returns `size` bytes that are
 * aligned to 8, or NULL. `size` is never 0.
 */
extern void *uproar_host_allocate(size_t size);

/**
 * You supply this too. It takes back a block, which is not NULL, with the size that it was asked for with.
 */
extern void uproar_host_free(void *block, size_t size);

/**
 * You supply this to the bare library. It must not return. It is called only for a bug in uproar, or
 * where the rules above were broken, with the place in uproar's source. `file` has no terminating zero.
 */
extern void uproar_host_panic(const char *file, size_t file_size, uint32_t line);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* UPROAR_H */
