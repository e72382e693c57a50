# With no precise exceptions: a sum is updated in place, and the barrier comes only later.
# injection: fails
        .scope program
main:   li      $t0, 0
        li.bar  $t1, 9
loop:   addu    $t0, $t0, $t1           # error: static
        addiu.bar $t1, $t1, -1
        bnez    $t1, loop
        move    $a0, $t0
        li      $v0, 1
        syscall
        li      $v0, 10
        syscall
