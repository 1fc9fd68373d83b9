/* Lanes: as many doubles as one vector instruction holds. The operators + - * / act lane by lane,
 * a double beside Lanes is used in every lane, and a[l] is lane l. Code on Lanes therefore reads
 * like code on one number while it works on several cells at once. */
#ifndef LINALG_LANES_H
#define LINALG_LANES_H

#include <math.h>
#include <stdbool.h>
#include <string.h>

#ifdef __AVX__
enum { LANES = 4 };
#else
enum { LANES = 2 };
#endif

typedef double Lanes __attribute__((vector_size(LANES * sizeof(double))));

/* The widest vector. Only dense products gain from more than four doubles: the columns of a sparse
 * block are too short. */
#ifdef __AVX512F__
enum { WIDE = 8 };
#else
enum { WIDE = LANES };
#endif

typedef double Wide __attribute__((vector_size(WIDE * sizeof(double))));

/* Two doubles, which may lie wherever a double may. */
typedef double Twin __attribute__((vector_size(2 * sizeof(double)), aligned(8), may_alias));

/* For functions whose sizes must become constants at the call, so that their loops unroll. */
#define INLINE static inline __attribute__((always_inline))

/* A short loop whose indices must become constants. */
#ifdef __clang__
#define UNROLLED_FOR for
#else
#define UNROLLED_FOR _Pragma("GCC unroll 32") for
#endif

INLINE Lanes lanes_all(double a)
{
    return a - (Lanes){0};
}

INLINE Lanes lanes_load(const double *from)
{
    Lanes a;
    memcpy(&a, from, sizeof a);
    return a;
}

INLINE Lanes lanes_load_single(const float *from)
{
#ifdef __AVX__
    return (Lanes){from[0], from[1], from[2], from[3]};
#else
    return (Lanes){from[0], from[1]};
#endif
}

INLINE void lanes_store(double *to, Lanes a)
{
    memcpy(to, &a, sizeof a);
}

/* from[l][k] in lane l. */
INLINE Lanes lanes_gather(const double *const *from, size_t k)
{
#ifdef __AVX__
    return (Lanes){from[0][k], from[1][k], from[2][k], from[3][k]};
#else
    return (Lanes){from[0][k], from[1][k]};
#endif
}

/* Lane l of from[k] becomes lane k of to[l]. */
INLINE void lanes_transpose(const Lanes from[LANES], Lanes to[LANES])
{
#ifdef __AVX__
    for (int k = 0; k < 2; k++) {
        const Lanes upper = {from[0][k], from[1][k], from[0][k + 2], from[1][k + 2]};
        const Lanes lower = {from[2][k], from[3][k], from[2][k + 2], from[3][k + 2]};
        to[k] = (Lanes){upper[0], upper[1], lower[0], lower[1]};
        to[k + 2] = (Lanes){upper[2], upper[3], lower[2], lower[3]};
    }
#else
    for (int k = 0; k < 2; k++)
        to[k] = (Lanes){from[0][k], from[1][k]};
#endif
}

/* to[l][e] += lane l of values[e], for each e below count. */
INLINE void lanes_scatter_add(int count, const Lanes *values, double *const to[LANES])
{
    int e = 0;
    for (; e + LANES <= count; e += LANES) {
        Lanes rows[LANES];
        lanes_transpose(values + e, rows);
        for (int l = 0; l < LANES; l++)
            lanes_store(to[l] + e, lanes_load(to[l] + e) + rows[l]);
    }
    for (; e < count; e++)
        for (int l = 0; l < LANES; l++)
            to[l][e] += values[e][l];
}

/* f of every lane, as in lanes_map(sqrt, a). */
INLINE Lanes lanes_map(double (*f)(double), Lanes a)
{
    for (int l = 0; l < LANES; l++)
        a[l] = f(a[l]);
    return a;
}

INLINE double lanes_sum(Lanes a)
{
    double sum = 0;
    for (int l = 0; l < LANES; l++)
        sum += a[l];
    return sum;
}

/* False also if a lane is NaN. */
INLINE bool lanes_all_above(Lanes a, double bound)
{
    bool above = true;
    for (int l = 0; l < LANES; l++)
        above &= a[l] > bound;
    return above;
}

#endif
