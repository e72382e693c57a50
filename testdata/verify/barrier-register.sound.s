# With no precise exceptions: each update in place is the last instruction of its region.
        .scope program
main:   li      $t0, 0
        li.bar  $t1, 9
loop:   addu.bar $t0, $t0, $t1
        addiu.bar $t1, $t1, -1
        bnez    $t1, loop
        move    $a0, $t0
        li      $v0, 1
        syscall
        li      $v0, 10
        syscall
