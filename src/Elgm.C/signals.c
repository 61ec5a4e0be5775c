/* As it starts, the .NET runtime makes the whole process ignore SIGPIPE. The linker sends its calls of signal() here, where that one is dropped. */

#include <signal.h>

typedef void (*handler)(int);

handler __real_signal(int number, handler action);

handler __wrap_signal(int number, handler action)
{
    return number == SIGPIPE ? SIG_DFL : __real_signal(number, action);
}
