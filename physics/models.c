/* The models that problem.physics can name. The first is the default. */
#include "physics/model.h"

#include "linalg/memory.h"
#include "physics/electro/run.h"
#include "physics/electromechanics/run.h"
#include "physics/fsi/run.h"
#include "physics/poro/run.h"
#include "physics/solid/run.h"

static const Model *const MODELS[] = {
    &MODEL_SOLID, &MODEL_MONODOMAIN, &MODEL_BIDOMAIN, &MODEL_CELL,
    &MODEL_FLOW,  &MODEL_FSI,        &MODEL_PORO,     &MODEL_ELECTROMECHANICS,
};

const Model *model_at(int k)
{
    return k < LENGTH(MODELS) ? MODELS[k] : NULL;
}
