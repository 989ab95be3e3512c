/* A stand-in for a maker's VISA library: TCPIP SOCKET resources on loopback only.
 *
 * As in a real one, a signal does not end a read, and a session cannot close while it reads.
 * With ONE_BUS, a read holds up every other session too, as on GPIB, until viTerminate ends it.
 */
#include <arpa/inet.h>
#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define MANAGER 4095
#define TIMEOUT_ATTRIBUTE 0x3FFF001A
#define TERMCHAR_ATTRIBUTE 0x3FFF0038
enum { AT_TERMCHAR = 0x3FFF0005, AT_COUNT = 0x3FFF0006 };
enum { NOT_FOUND = (int)0xBFFF0011, TIMED_OUT = (int)0xBFFF0015, LOST = (int)0xBFFF00A6 };

static struct { int timeout_ms, termchar; pthread_mutex_t busy; } sessions[MANAGER + 1];

#ifdef ONE_BUS
#define BUSY(vi) (&sessions[MANAGER].busy)
int viTerminate(unsigned vi, unsigned short degree, unsigned job) { return shutdown(vi, SHUT_RD); }
#else
#define BUSY(vi) (&sessions[vi].busy)
#endif

int viOpenDefaultRM(unsigned *vi) {
    *vi = MANAGER;
    return pthread_mutex_init(&sessions[MANAGER].busy, NULL);
}

int viDisableEvent() { return 0; }
int viDiscardEvents() { return 0; }

int viParseRsrcEx(unsigned vi, char *name, unsigned short *interface, unsigned short *board,
                  char *kind, char *full_name, char *alias) {
    *interface = 6, *board = 0, *alias = 0;
    strcpy(kind, "SOCKET");
    strcpy(full_name, name);
    return 0;
}

int viOpen(unsigned manager, char *name, unsigned mode, unsigned timeout_ms, unsigned *vi) {
    int port;
    if (sscanf(name, "%*[^:]::127.0.0.1::%d::SOCKET", &port) != 1) return NOT_FOUND;
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_port = htons(port)};
    address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    int one = 1;
    *vi = socket(AF_INET, SOCK_STREAM, 0);
    setsockopt(*vi, IPPROTO_TCP, 1 /* TCP_NODELAY */, &one, sizeof one);
    pthread_mutex_init(&sessions[*vi].busy, NULL);
    return connect(*vi, (struct sockaddr *)&address, sizeof address) ? NOT_FOUND : 0;
}

int viSetAttribute(unsigned vi, unsigned attribute, unsigned long value) {
    if (attribute == TIMEOUT_ATTRIBUTE) sessions[vi].timeout_ms = value;
    if (attribute == TERMCHAR_ATTRIBUTE) sessions[vi].termchar = value;
    return 0;
}

int viWrite(unsigned vi, char *data, unsigned size, unsigned *count) {
    pthread_mutex_lock(BUSY(vi));
    *count = write(vi, data, size);
    pthread_mutex_unlock(BUSY(vi));
    return *count == size ? 0 : LOST;
}

int viRead(unsigned vi, char *data, unsigned size, unsigned *count) {
    int status = AT_COUNT, termchar = sessions[vi].termchar;
    pthread_mutex_lock(BUSY(vi));
    for (*count = 0; *count < size && status == AT_COUNT;) {
        struct pollfd waiting = {vi, POLLIN};
        int ready = poll(&waiting, 1, sessions[vi].timeout_ms), got;
        if (ready < 0 && errno == EINTR) continue;
        if (ready <= 0) status = TIMED_OUT;
        else if ((got = read(vi, data + *count, termchar ? 1 : size - *count)) <= 0) status = LOST;
        else if (data[(*count += got) - 1] == '\n' && termchar) status = AT_TERMCHAR;
    }
    pthread_mutex_unlock(BUSY(vi));
    return status;
}

int viClose(unsigned vi) {
    if (vi == MANAGER) return 0;
    pthread_mutex_lock(BUSY(vi));
    close(vi);
    pthread_mutex_unlock(BUSY(vi));
    return 0;
}
