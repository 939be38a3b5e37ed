// For LD_PRELOAD: a disk whose every sync takes 200 ms.
#include <sys/syscall.h>
#include <unistd.h>

int fsync(int file) {
  usleep(200000);
  return syscall(SYS_fsync, file);
}

int fdatasync(int file) { return fsync(file); }
