/* Names for the width that BITS gives, so that one program serves both. */
#ifndef WIDTH_H
#define WIDTH_H

#include <uproar.h>

#if BITS == 32
typedef uint32_t value;
typedef uproar_bitmap set;
typedef uproar_view view;
#define SET(name) uproar_bitmap_##name
#define VIEW(name) uproar_view_##name
#define as_set uproar_view_as_bitmap
#else
typedef uint64_t value;
typedef uproar_treemap set;
typedef uproar_treemap_view view;
#define SET(name) uproar_treemap_##name
#define VIEW(name) uproar_treemap_view_##name
#define as_set uproar_treemap_view_as_treemap
#endif

#define GREATEST ((value)-1)

#endif
