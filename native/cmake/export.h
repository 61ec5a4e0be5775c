#ifndef ELGM_EXPORT_H
#define ELGM_EXPORT_H

#define ELGM_EXPORT __attribute__((visibility("default")))

#endif
