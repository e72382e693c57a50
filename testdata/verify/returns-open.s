# A function returns with its region open, and its caller changes the inputs.
# injection: fails
        .include "arrays.inc"
main:   jal     setup
        jal     copy
        addiu   $a0, $a0, 256
        restart_on last
last:   vsync
        restart_off
        li      $v0, 10
        syscall
copy:   restart_on again                 # note: static
again:  lv.w    v1, 0($a0)
        sv.w    v1, 0($a1)
        jr      $ra                      # error: static
