/* Shifts a program's wall clock by as many days as the file $JUMPING_CLOCK has bytes, less 1000. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <semaphore.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

static time_t shift(void) {
    struct stat file;
    return stat(getenv("JUMPING_CLOCK"), &file) ? 0 : (file.st_size - 1000) * 86400;
}

int clock_gettime(clockid_t clock, struct timespec *time) {
    int result = syscall(SYS_clock_gettime, clock, time);
    if (clock == CLOCK_REALTIME)
        time->tv_sec += shift();
    return result;
}

/* A Python that is built for an old glibc gives its locks' deadlines by the wall clock. */
int sem_timedwait(sem_t *semaphore, const struct timespec *deadline) {
    int (*real)(sem_t *, const struct timespec *) = dlsym(RTLD_NEXT, "sem_timedwait");
    struct timespec unshifted = {deadline->tv_sec - shift(), deadline->tv_nsec};
    return real(semaphore, &unshifted);
}
