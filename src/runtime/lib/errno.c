int errno = 0;
