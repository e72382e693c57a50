# The function ends its region before it returns.
        .include "arrays.inc"
main:   jal     setup
        jal     copy
        addiu   $a0, $a0, 256
        restart_on last
last:   vsync
        restart_off
        li      $v0, 10
        syscall
copy:   restart_on again
again:  lv.w    v1, 0($a0)
        sv.w    v1, 0($a1)
        vsync
        restart_off
        jr      $ra
