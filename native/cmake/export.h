#ifndef ELGM_EXPORT_H
#define ELGM_EXPORT_H

#ifdef _WIN32
#define ELGM_EXPORT __declspec(dllexport)
#else
#define ELGM_EXPORT __attribute__((visibility("default")))
#endif

#endif
