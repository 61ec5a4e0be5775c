#ifndef ELGM_HOST_H
#define ELGM_HOST_H

/* Sets aside what METIS would disturb in the host program, and puts it back. Calls come in pairs, under one
 * process-wide lock. */
void elgm_save_host_state(void);
void elgm_restore_host_state(void);

#endif
