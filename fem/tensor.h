/* Vectors and 3 by 3 tensors at LANES points at once. A plane problem pads them with zeros. */
#ifndef FEM_TENSOR_H
#define FEM_TENSOR_H

#include "linalg/lanes.h"

typedef struct {
    Lanes a[3];
} Vec3;

typedef struct {
    Vec3 row[3];
} Mat3;

/* A symmetric tensor, by its entries 00, 11, 22, 01, 02, 12. */
typedef struct {
    Lanes a[6];
} Sym3;

#define AT(A, i, j) (A).row[i].a[j]

static const int SYM_INDEX[3][3] = {{0, 3, 4}, {3, 1, 5}, {4, 5, 2}};
static const int SYM_ROW[6] = {0, 1, 2, 0, 0, 1};
static const int SYM_COLUMN[6] = {0, 1, 2, 1, 2, 2};

#define SYM(A, i, j) (A).a[SYM_INDEX[i][j]]

INLINE Vec3 vec3_from(const Lanes *values)
{
    return (Vec3){{values[0], values[1], values[2]}};
}

/* From and to an array of dim values. */
INLINE Vec3 vec3_padded(const Lanes *values, int dim)
{
    return (Vec3){{values[0], values[1], dim == 3 ? values[2] : lanes_all(0)}};
}

INLINE void vec3_store(Lanes *values, int dim, Vec3 u)
{
    values[0] = u.a[0];
    values[1] = u.a[1];
    if (dim == 3)
        values[2] = u.a[2];
}

INLINE Lanes vec3_dot(Vec3 u, Vec3 v)
{
    return u.a[0] * v.a[0] + u.a[1] * v.a[1] + u.a[2] * v.a[2];
}

INLINE Lanes vec3_length(Vec3 u)
{
    return lanes_map(sqrt, vec3_dot(u, u));
}

INLINE Vec3 vec3_scale(Lanes s, Vec3 u)
{
    return (Vec3){{s * u.a[0], s * u.a[1], s * u.a[2]}};
}

/* u + s v */
INLINE Vec3 vec3_add(Vec3 u, Lanes s, Vec3 v)
{
    return (Vec3){{u.a[0] + s * v.a[0], u.a[1] + s * v.a[1], u.a[2] + s * v.a[2]}};
}

INLINE Vec3 vec3_cross(Vec3 u, Vec3 v)
{
    return (Vec3){{u.a[1] * v.a[2] - u.a[2] * v.a[1], u.a[2] * v.a[0] - u.a[0] * v.a[2],
                   u.a[0] * v.a[1] - u.a[1] * v.a[0]}};
}

INLINE Vec3 vec3_axis(int k)
{
    return (Vec3){{lanes_all(k == 0), lanes_all(k == 1), lanes_all(k == 2)}};
}

INLINE Vec3 mat3_column(Mat3 A, int j)
{
    return (Vec3){{AT(A, 0, j), AT(A, 1, j), AT(A, 2, j)}};
}

INLINE Mat3 mat3_transpose(Mat3 A)
{
    return (Mat3){{mat3_column(A, 0), mat3_column(A, 1), mat3_column(A, 2)}};
}

INLINE Mat3 mat3_scale(Lanes s, Mat3 A)
{
    return (Mat3){{vec3_scale(s, A.row[0]), vec3_scale(s, A.row[1]), vec3_scale(s, A.row[2])}};
}

INLINE Mat3 mat3_plus_identity(Mat3 A)
{
    for (int i = 0; i < 3; i++)
        AT(A, i, i) += 1;
    return A;
}

/* A u */
INLINE Vec3 mat3_apply(Mat3 A, Vec3 u)
{
    return (Vec3){{vec3_dot(A.row[0], u), vec3_dot(A.row[1], u), vec3_dot(A.row[2], u)}};
}

/* A^T u */
INLINE Vec3 mat3_apply_transpose(Mat3 A, Vec3 u)
{
    return mat3_apply(mat3_transpose(A), u);
}

INLINE Mat3 mat3_product(Mat3 A, Mat3 B)
{
    return (Mat3){{mat3_apply_transpose(B, A.row[0]), mat3_apply_transpose(B, A.row[1]),
                   mat3_apply_transpose(B, A.row[2])}};
}

/* det(A) A^-T */
INLINE Mat3 mat3_cofactor(Mat3 A)
{
    return (Mat3){{vec3_cross(A.row[1], A.row[2]), vec3_cross(A.row[2], A.row[0]),
                   vec3_cross(A.row[0], A.row[1])}};
}

INLINE Lanes mat3_det(Mat3 A)
{
    return vec3_dot(A.row[0], vec3_cross(A.row[1], A.row[2]));
}

INLINE Mat3 mat3_inverse(Mat3 A)
{
    return mat3_scale(1 / mat3_det(A), mat3_transpose(mat3_cofactor(A)));
}

INLINE Lanes mat3_trace(Mat3 A)
{
    return AT(A, 0, 0) + AT(A, 1, 1) + AT(A, 2, 2);
}

/* det(I + H) - 1, with all its digits however small H is. */
INLINE Lanes mat3_det1p(Mat3 H)
{
    return mat3_trace(H) + mat3_trace(mat3_cofactor(H)) + mat3_det(H);
}

INLINE Mat3 mat3_from_sym(Sym3 S)
{
    return (Mat3){
        {{{S.a[0], S.a[3], S.a[4]}}, {{S.a[3], S.a[1], S.a[5]}}, {{S.a[4], S.a[5], S.a[2]}}}};
}

/* (A + A^T) / 2 */
INLINE Sym3 sym3_part(Mat3 A)
{
    return (Sym3){{AT(A, 0, 0), AT(A, 1, 1), AT(A, 2, 2), (AT(A, 0, 1) + AT(A, 1, 0)) / 2,
                   (AT(A, 0, 2) + AT(A, 2, 0)) / 2, (AT(A, 1, 2) + AT(A, 2, 1)) / 2}};
}

/* s I */
INLINE Sym3 sym3_diagonal(Lanes s)
{
    return (Sym3){{s, s, s}};
}

INLINE Sym3 sym3_scale(Lanes s, Sym3 A)
{
    UNROLLED_FOR (int k = 0; k < 6; k++)
        A.a[k] *= s;
    return A;
}

/* A + s B */
INLINE Sym3 sym3_add(Sym3 A, Lanes s, Sym3 B)
{
    UNROLLED_FOR (int k = 0; k < 6; k++)
        A.a[k] += s * B.a[k];
    return A;
}

INLINE Lanes sym3_trace(Sym3 A)
{
    return A.a[0] + A.a[1] + A.a[2];
}

/* A : B */
INLINE Lanes sym3_dot(Sym3 A, Sym3 B)
{
    return A.a[0] * B.a[0] + A.a[1] * B.a[1] + A.a[2] * B.a[2] +
           2 * (A.a[3] * B.a[3] + A.a[4] * B.a[4] + A.a[5] * B.a[5]);
}

/* A B, for two that commute. */
INLINE Sym3 sym3_product(Sym3 A, Sym3 B)
{
    Sym3 C;
    UNROLLED_FOR (int k = 0; k < 6; k++)
        C.a[k] = vec3_dot(mat3_from_sym(A).row[SYM_ROW[k]], mat3_from_sym(B).row[SYM_COLUMN[k]]);
    return C;
}

/* (u (x) v + v (x) u) / 2 */
INLINE Sym3 sym3_outer(Vec3 u, Vec3 v)
{
    return sym3_part((Mat3){{vec3_scale(u.a[0], v), vec3_scale(u.a[1], v), vec3_scale(u.a[2], v)}});
}

/* A A^T */
INLINE Sym3 sym3_gram(Mat3 A)
{
    Sym3 G;
    UNROLLED_FOR (int k = 0; k < 6; k++)
        G.a[k] = vec3_dot(A.row[SYM_ROW[k]], A.row[SYM_COLUMN[k]]);
    return G;
}

/* A S A^T */
INLINE Sym3 sym3_push(Mat3 A, Sym3 S)
{
    const Mat3 AS = mat3_product(A, mat3_from_sym(S));
    UNROLLED_FOR (int k = 0; k < 6; k++)
        S.a[k] = vec3_dot(AS.row[SYM_ROW[k]], A.row[SYM_COLUMN[k]]);
    return S;
}

/* The unit part of v across the unit vector s. Where v has none, any direction
 * across s is as good as another. */
static inline Vec3 vec3_unit_across(Vec3 v, Vec3 s)
{
    Vec3 across = vec3_add(v, -vec3_dot(v, s), s);
    const Lanes length = vec3_length(across);
    for (int l = 0; l < LANES; l++) {
        const int axis = fabs(s.a[0][l]) < 0.6 ? 0 : 1;
        for (int j = 0; j < 3 && !(length[l] > 1e-6); j++)
            across.a[j][l] = (j == axis) - s.a[axis][l] * s.a[j][l];
    }
    return vec3_scale(1 / vec3_length(across), across);
}

#endif
