/* f = fibre / |fibre|,  s = the sheet made orthonormal to f, or else z x f,  n = f x s */
#include "physics/fibres/file.h"

#include "fem/point.h"

typedef struct {
    Quantity base;
    const FibreFile *file;
    const Domain *domain;
    int axis;
    double distance;
} Frames;

static Vec3 vector_at(const Frames *frames, const LinearVector *of_cell, const Points *at)
{
    const Batch *batch = &frames->domain->batch[at->index / frames->domain->points];
    Vec3 result;
    for (int l = 0; l < LANES; l++) {
        const LinearVector *linear = &of_cell[batch->cell[l]];
        Point v = point_add(linear->value, frames->distance, linear->slope[frames->axis]);
        for (int j = 0; j < 3; j++)
            v = point_add(v, at->x.a[j][l] - linear->centre.x[j], linear->slope[j]);
        for (int j = 0; j < 3; j++)
            result.a[j][l] = v.x[j];
    }
    return result;
}

static void frame(const Quantity *self, const Points *at, Lanes *values)
{
    const Frames *frames = (const Frames *)self;
    const Vec3 z = {{lanes_all(0), lanes_all(0), lanes_all(1)}};
    const Vec3 f = vec3_unit_across(vector_at(frames, frames->file->fibre, at), (Vec3){0});
    const Vec3 s = vec3_unit_across(
        frames->file->sheet ? vector_at(frames, frames->file->sheet, at) : vec3_cross(z, f), f);
    vec3_store(values, 3, f);
    vec3_store(values + 3, 3, s);
    vec3_store(values + 6, 3, vec3_cross(f, s));
}

Coefficient fibre_file_frames(const FibreFile *file, const Domain *domain, int axis,
                              double distance)
{
    const Frames frames = {{9, frame}, file, domain, axis, distance};
    return coefficient_of_quantity(domain, NULL, &frames.base);
}
