/* How threads wait for each other. gcc's OpenMP spins for milliseconds at each barrier, and keeps
 * the awaited thread from a shared core all that time. To sleep at once is slow too, as a core
 * takes long to wake. A tenth of gcc's count covers most waits. The only control is an environment
 * variable that is read before main, so the program starts itself again with it set, unless the
 * user has chosen a policy. */
#include <stdlib.h>
#include <unistd.h>

#if defined(_OPENMP) && defined(__GLIBC__) && !defined(__clang__)
#include <sys/auxv.h>

/* glibc gives a constructor the arguments of main. */
__attribute__((constructor)) static void spin_briefly(int argc, char **argv)
{
    if (argc < 2 || getenv("GOMP_SPINCOUNT") || getenv("OMP_WAIT_POLICY"))
        return;
    char program[4096] = "";
    const ssize_t length = readlink("/proc/self/exe", program, sizeof program - 1);
    const int is_started_by_loader = getauxval(AT_BASE) == 0;
    if (length > 0 && !is_started_by_loader && setenv("GOMP_SPINCOUNT", "30000", 1) == 0)
        execv(program, argv); /* if that fails, spinning is no harm to results */
}
#endif
