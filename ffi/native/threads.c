// What the library's own threads run. They make the calls that may block, so that none of those
// takes a thread of the runtime's pool. TypeScript starts them with signals blocked.
//
// `npm run build:native` compiles this file into threads_code.ts. The code imports nothing and has
// no data of its own. It needs no lock: TypeScript leaves a job alone from the start of a call
// until `is_done` is set.

typedef unsigned char byte;
typedef unsigned long word;

enum {
  // Apple's arm64 takes a variadic argument from where other systems put the ninth one.
  ARGUMENT_COUNT = 9,
  // The largest struct that a call takes is macOS's termios.
  DATA_SIZE = 72,
};

// The bytes that TypeScript sends to the thread of serve_calls.
enum {
  // This one only makes the socket readable, which ends a poll that includes it.
  WAKE_UP,
  CALL,
  STOP,
};

struct job {
  int *(*errno_location)(void);
  long (*read)(int fd, void *bytes, word size);
  long (*write)(int fd, const void *bytes, word size);
  int (*close)(int fd);
  // The function to call. One that takes fewer arguments ignores the others.
  int (*function)(word, word, word, word, word, word, word, word, word);
  word arguments[ARGUMENT_COUNT];
  // Room for a struct that an argument points to.
  byte data[DATA_SIZE];
  // A byte is written here after each call.
  int fd;
  int EINTR;
  int result;
  int error;
  int is_done;
};

// Marks a function that a thread starts in.
#define ENTRY static __attribute__((used))

// Makes the job's call, and tells TypeScript that it has returned.
ENTRY void *make_call(struct job *job) {
  word *arguments = job->arguments;
  job->result = job->function(arguments[0], arguments[1], arguments[2], arguments[3], arguments[4],
                              arguments[5], arguments[6], arguments[7], arguments[8]);
  job->error = *job->errno_location();
  __atomic_store_n(&job->is_done, 1, __ATOMIC_SEQ_CST);
  byte notice = 0;
  job->write(job->fd, &notice, 1);
  return 0;
}

// Makes the job's call at each order on its socket, and closes that at the end. A Worker that is
// terminated sends no STOP, but its end of the socket is closed.
ENTRY void *serve_calls(struct job *job) {
  for (;;) {
    byte order;
    long count = job->read(job->fd, &order, 1);
    if (count < 0 && *job->errno_location() == job->EINTR) {
      continue;
    }
    if (count <= 0 || order == STOP) {
      job->close(job->fd);
      return 0;
    }
    if (order == CALL) {
      make_call(job);
    }
  }
}
