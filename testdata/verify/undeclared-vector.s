# A result crosses a barrier in a register that the barrier does not declare.
# injection: fails
        .include "arrays.inc"
main:   jal     setup
        restart_on again
again:  lv.w    v1, 0($a1)
        addvv.w v2, v1, v1
        restart_on store                 # note: static
store:  sv.w    v2, 0($a1)               # error: static
        vsync
        restart_off
        li      $v0, 10
        syscall
