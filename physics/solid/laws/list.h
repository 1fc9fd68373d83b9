/* physics/solid/laws: one material law in each file, as physics/solid/law.h defines it.
 * May use: all of linalg and fem; physics/solid.
 *
 * The laws, one a line: LAW(x) is `const Law law_x` in a file of this folder. law.c reads this
 * twice, so it has no guard. */
LAW(neo_hookean)
LAW(neo_hookean_split)
LAW(svk)
LAW(guccione)
LAW(usyk)
LAW(neo_hookean_simo)
LAW(mooney_rivlin)
LAW(holzapfel_gasser_ogden)
LAW(holzapfel_ogden)
