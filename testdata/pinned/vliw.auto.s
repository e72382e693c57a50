 .set noat
 .text
 .globl draw
draw:
 lui $at, %hi(state)
 || lui $t1, 25
 || lui $t3, 15470
 lw $t0, %lo(state)($at)
 || ori $t1, $t1, 26125
 || ori $t3, $t3, 62303
 || lui $at, %hi(state)
 nop
 mul $t2, $t0, $t1
 nop
 addu $t4, $t2, $t3
 sw $t4, %lo(state)($at)
 || srl $t5, $t4, 8
 divu $t5, $a0
 nop
 nop
 nop
 nop
 nop
 nop
 nop
 mfhi $v0
 || jr $ra
 .globl ways
ways:
 addiu $sp, $sp, -16
 sw $s0, 0($sp)
 || move $s0, $a0
 sw $s1, 4($sp)
 || sltiu $t0, $s0, 2
 sw $ra, 8($sp)
 || beqz $t0, ways.else
 li $v0, 1
 || j ways.join
ways.else:
 addiu $a0, $s0, -1
 || jal ways
 move $s1, $v0
 || addiu $a0, $s0, -2
 || jal ways
 addu $v0, $s1, $v0
ways.join:
 lw $s0, 0($sp)
 lw $s1, 4($sp)
 lw $ra, 8($sp)
 || addiu $sp, $sp, 16
 nop
 jr $ra
 .globl kernel
kernel:
 lui $t0, %hi(bytes)
 || lui $t1, %hi(grey)
 || addiu $sp, $sp, -8
 sw $s0, 0($sp)
 || addiu $t0, $t0, %lo(bytes)
 || addiu $t1, $t1, %lo(grey)
 || li $t2, 1500
 sw $ra, 4($sp)
 || tlb_prefetch 0($t0)
 || mtlc $t2
 tlb_prefetch 4096($t0)
 tlb_prefetch 4499($t0)
 tlb_prefetch 0($t1)
 tlb_prefetch 1499($t1)
 .region 1, 8
 restart_on kernel.restart
kernel.restart:
 mflc $t3
 beqz $t3, kernel.done
 li $t4, 3
 || lui $t6, %hi(bytes)
 || lui $t9, %hi(grey)
 mul $t5, $t3, $t4
 || addiu $t6, $t6, %lo(bytes)
 || addiu $t9, $t9, %lo(grey)
 subu $t0, $t9, $t3
 || li $t4, 2
 || mflc $at
 subu $t7, $t6, $t5
 || addiu $t1, $t0, 1500
 || li $t2, 77
 addiu $t8, $t7, 4500
 || li $t3, 29
 || mtesc $t4
 sltiu $at, $at, 3
 beq $at, $zero, kernel.prologue
kernel.short:
 lbu $t5, 0($t8)
 lbu int2.rs, 2($t8)
 nop
 mul int1.rs, $t5, $t2
 || mul int1.rt, int2.rs, $t3
 nop
 addu int3.rs, int1.rs, int1.rt
 addu int1.rs, int3.rs, $a0
 sra store1.rt, int1.rs, 7
 || addiu $t1, $t1, 1
 sb store1.rt, -1($t1)
 || addiu $t8, $t8, 3
 || declc
 mflc $at
 bne $at, $zero, kernel.short
 j kernel.done5
kernel.prologue:
 lbu $t5, 0($t8)
 lbu int2.rs, 2($t8)
 nop
 lbu $t5, 3($t8)
 || mul int1.rs, $t5, $t2
 || mul int1.rt, int2.rs, $t3
 lbu int2.rs, 5($t8)
 addu int3.rs, int1.rs, int1.rt
kernel.kernel:
 lbu $t5, 6($t8)
 || mul int1.rs, $t5, $t2
 || mul int1.rt, int2.rs, $t3
 || addu int1.rs, int3.rs, $a0
 lbu int2.rs, 8($t8)
 || sra store1.rt, int1.rs, 7
 || addiu $t1, $t1, 1
 sb store1.rt, -1($t1)
 || addu int3.rs, int1.rs, int1.rt
 || addiu $t8, $t8, 3
 || brlc kernel.kernel
 mul int1.rs, $t5, $t2
 || mul int1.rt, int2.rs, $t3
 || addu int1.rs, int3.rs, $a0
 sra store1.rt, int1.rs, 7
 || addiu $t1, $t1, 1
 sb store1.rt, -1($t1)
 || addu int3.rs, int1.rs, int1.rt
 || addiu $t8, $t8, 3
 || declc
 addu int1.rs, int3.rs, $a0
 sra store1.rt, int1.rs, 7
 || addiu $t1, $t1, 1
 sb store1.rt, -1($t1)
 || addiu $t8, $t8, 3
 || declc
kernel.done5:
kernel.done:
 restart_off
 lui $t6, %hi(x)
 || lui $t7, %hi(grey)
 || lui $t8, %hi(y)
 addiu $t6, $t6, %lo(x)
 || addiu $t7, $t7, %lo(grey)
 || addiu $t8, $t8, %lo(y)
 li $t9, 1500
 || tlb_prefetch 0($t6)
 tlb_prefetch 4096($t6)
 || mtlc $t9
 tlb_prefetch 5996($t6)
 tlb_prefetch 0($t7)
 tlb_prefetch 1499($t7)
 tlb_prefetch 0($t8)
 tlb_prefetch 4096($t8)
 tlb_prefetch 5996($t8)
 .region 2, 10
 restart_on kernel.restart2
kernel.restart2:
 mflc $t0
 beqz $t0, kernel.done2
 lui $t2, %hi(x)
 || lui $t5, %hi(grey)
 || lui $t8, %hi(y)
 sll $t1, $t0, 2
 || addiu $t2, $t2, %lo(x)
 || addiu $t5, $t5, %lo(grey)
 addiu $t8, $t8, %lo(y)
 || lui $at, 16192
 || subu $t3, $t2, $t1
 subu $t6, $t5, $t0
 || subu $t9, $t8, $t1
 || mtc1 $at, $f2
 li $t1, 2
 || mflc $at
 || addiu $t4, $t3, 6000
 addiu $t7, $t6, 1500
 || addiu $t0, $t9, 6000
 || mtesc $t1
 sltiu $at, $at, 3
 beq $at, $zero, kernel.prologue2
kernel.short2:
 lbu int1.rt, 0($t7)
 lwc1 $f6, 0($t4)
 mtc1 int1.rt, $f4
 mul.s $f6, $f6, $f2
 || cvt.s.w $f4, $f4
 nop
 add.s $f6, $f6, $f4
 addiu $t4, $t4, 4
 swc1 $f6, 0($t0)
 || addiu $t7, $t7, 1
 || addiu $t0, $t0, 4
 || declc
 mflc $at
 bne $at, $zero, kernel.short2
 j kernel.done6
kernel.prologue2:
 lbu int1.rt, 0($t7)
 lwc1 $f6, 0($t4)
 mtc1 int1.rt, $f4
 lbu int1.rt, 1($t7)
 || mul.s $f6, $f6, $f2
 || cvt.s.w $f4, $f4
 lwc1 $f6, 4($t4)
kernel.kernel2:
 mtc1 int1.rt, $f4
 || add.s $f6, $f6, $f4
 lbu int1.rt, 2($t7)
 || mul.s $f6, $f6, $f2
 || cvt.s.w $f4, $f4
 || addiu $t4, $t4, 4
 lwc1 $f6, 4($t4)
 || swc1 $f6, 0($t0)
 || addiu $t7, $t7, 1
 || addiu $t0, $t0, 4
 || brlc kernel.kernel2
 mtc1 int1.rt, $f4
 || add.s $f6, $f6, $f4
 mul.s $f6, $f6, $f2
 || cvt.s.w $f4, $f4
 || addiu $t4, $t4, 4
 swc1 $f6, 0($t0)
 || addiu $t7, $t7, 1
 || addiu $t0, $t0, 4
 || declc
 add.s $f6, $f6, $f4
 addiu $t4, $t4, 4
 swc1 $f6, 0($t0)
 || addiu $t7, $t7, 1
 || addiu $t0, $t0, 4
 || declc
kernel.done6:
kernel.done2:
 restart_off
 mtc1 $a0, $f8
 || lui $t2, %hi(u)
 || lui $t3, %hi(y)
 lui $t4, %hi(v)
 || cvt.d.w $f10, $f8
 || addiu $t2, $t2, %lo(u)
 addiu $t3, $t3, %lo(y)
 || addiu $t4, $t4, %lo(v)
 || li $t5, 1500
 || tlb_prefetch 0($t2)
 tlb_prefetch 4096($t2)
 || mtlc $t5
 tlb_prefetch 8192($t2)
 tlb_prefetch 11992($t2)
 tlb_prefetch 0($t3)
 tlb_prefetch 4096($t3)
 tlb_prefetch 5996($t3)
 tlb_prefetch 0($t4)
 tlb_prefetch 4096($t4)
 tlb_prefetch 8192($t4)
 tlb_prefetch 11992($t4)
 .region 3, 13
 restart_on kernel.restart3
kernel.restart3:
 mflc $t6
 beqz $t6, kernel.done3
 lui $t8, %hi(u)
 || lui $t2, %hi(y)
 || lui $t5, %hi(v)
 sll $t7, $t6, 3
 || addiu $t8, $t8, %lo(u)
 || sll $t1, $t6, 2
 addiu $t2, $t2, %lo(y)
 || addiu $t5, $t5, %lo(v)
 || subu $t9, $t8, $t7
 subu $t3, $t2, $t1
 || subu $t6, $t5, $t7
 || li $t8, 2
 mflc $at
 || addiu $t0, $t9, 12000
 || addiu $t4, $t3, 6000
 addiu $t7, $t6, 12000
 || mtesc $t8
 || sltiu $at, $at, 3
 beq $at, $zero, kernel.prologue3
kernel.short3:
 lwc1 $f18, 0($t4)
 nop
 ldc1 $f18, 0($t0)
 || cvt.d.s $f16, $f18
 nop
 mul.d $f18, $f18, $f16
 nop
 add.d $f16, $f18, $f10
 addiu $t0, $t0, 8
 || addiu $t4, $t4, 4
 sdc1 $f16, 0($t7)
 || addiu $t7, $t7, 8
 || declc
 mflc $at
 bne $at, $zero, kernel.short3
 j kernel.done7
kernel.prologue3:
 lwc1 $f18, 0($t4)
 nop
 ldc1 $f18, 0($t0)
 || cvt.d.s $f16, $f18
 lwc1 $f18, 4($t4)
 mul.d $f18, $f18, $f16
 ldc1 $f18, 8($t0)
 || cvt.d.s $f16, $f18
kernel.kernel3:
 lwc1 $f18, 8($t4)
 || add.d $f16, $f18, $f10
 mul.d $f18, $f18, $f16
 || addiu $t0, $t0, 8
 || addiu $t4, $t4, 4
 ldc1 $f18, 8($t0)
 || sdc1 $f16, 0($t7)
 || cvt.d.s $f16, $f18
 || addiu $t7, $t7, 8
 || brlc kernel.kernel3
 add.d $f16, $f18, $f10
 mul.d $f18, $f18, $f16
 || addiu $t0, $t0, 8
 || addiu $t4, $t4, 4
 sdc1 $f16, 0($t7)
 || addiu $t7, $t7, 8
 || declc
 add.d $f16, $f18, $f10
 addiu $t0, $t0, 8
 || addiu $t4, $t4, 4
 sdc1 $f16, 0($t7)
 || addiu $t7, $t7, 8
 || declc
kernel.done7:
kernel.done3:
 restart_off
 lui $t9, %hi(samples)
 || lui $t0, %hi(grey)
 || lui $t1, %hi(words)
 lui $t2, %hi(v)
 || lui $t3, %hi(other)
 || addiu $t9, $t9, %lo(samples)
 addiu $t0, $t0, %lo(grey)
 || addiu $t1, $t1, %lo(words)
 || addiu $t2, $t2, %lo(v)
 || tlb_prefetch 0($t9)
 addiu $t3, $t3, %lo(other)
 || li $t4, 1500
 || tlb_prefetch 2998($t9)
 tlb_prefetch 0($t0)
 || mtlc $t4
 tlb_prefetch 1499($t0)
 tlb_prefetch 0($t1)
 tlb_prefetch 1020($t1)
 tlb_prefetch 0($t2)
 tlb_prefetch 4096($t2)
 tlb_prefetch 8192($t2)
 tlb_prefetch 11992($t2)
 tlb_prefetch 0($t3)
 tlb_prefetch 4096($t3)
 tlb_prefetch 5996($t3)
 .region 4, 15
 restart_on kernel.restart4
kernel.restart4:
 mflc $t5
 beqz $t5, kernel.done4
 lui $t7, %hi(samples)
 || lui $t0, %hi(grey)
 || sll $t6, $t5, 1
 addiu $t7, $t7, %lo(samples)
 || addiu $t0, $t0, %lo(grey)
 || lui $t4, %hi(v)
 subu $t8, $t7, $t6
 || subu $t1, $t0, $t5
 || sll $t3, $t5, 3
 addiu $t4, $t4, %lo(v)
 || lui $t0, %hi(other)
 || addiu $t9, $t8, 3000
 subu $t6, $t4, $t3
 || sll $t8, $t5, 2
 || addiu $t0, $t0, %lo(other)
 addiu $t2, $t1, 1500
 || addiu $t7, $t6, 12000
 || subu $t1, $t0, $t8
 lui $t5, %hi(words)
 || li $t6, 3
 || mflc $at
 addiu $t3, $t1, 6000
 || li $t4, 100
 || addiu $t5, $t5, %lo(words)
 mtesc $t6
 || sltiu $at, $at, 4
 beq $at, $zero, kernel.prologue4
kernel.short4:
 lh $v1, 0($t9)
 nop
 nop
 nop
 slt $v1, $t4, $v1
 ($v1) lbu $t0, 0($t2)
 nop
 ($v1) ldc1 $f2, 0($t7)
 sll int1.rt, $t0, 2
 addu load1.rs, $t5, int1.rt
 || trunc.w.d $f2, $f2
 ($v1) lw $t8, 0(load1.rs)
 || addiu $t7, $t7, 8
 || addiu $t3, $t3, 4
 mfc1 int3.rt, $f2
 || addiu $t9, $t9, 2
 || addiu $t2, $t2, 1
 addu store1.rt, $t8, int3.rt
 ($v1) sw store1.rt, -4($t3)
 || declc
 mflc $at
 bne $at, $zero, kernel.short4
 j kernel.done8
kernel.prologue4:
 lh $v1, 0($t9)
 nop
 nop
 nop
 lh $t6, 2($t9)
 || slt $v1, $t4, $v1
 ($v1) lbu $t0, 0($t2)
 nop
 ($v1) ldc1 $f2, 0($t7)
 lh $t1, 4($t9)
 || slt $t6, $t4, $t6
 || sll int1.rt, $t0, 2
 ($t6) lbu $t0, 1($t2)
 || addu load1.rs, $t5, int1.rt
 || trunc.w.d $f2, $f2
kernel.kernel4:
 ($v1) lw $t8, 0(load1.rs)
 || addiu $t7, $t7, 8
 || addiu $t3, $t3, 4
 ($t6) ldc1 $f2, 0($t7)
 || mfc1 int3.rt, $f2
 || addiu $t9, $t9, 2
 || addiu $t2, $t2, 1
 lh $v1, 4($t9)
 || slt $t1, $t4, $t1
 || sll int1.rt, $t0, 2
 || addu store1.rt, $t8, int3.rt
 ($t1) lbu $t0, 1($t2)
 || ($v1) sw store1.rt, -4($t3)
 || addu load1.rs, $t5, int1.rt
 || trunc.w.d $f2, $f2
 || brlc kernel.kernel5
 ($t6) lw $t8, 0(load1.rs)
 || addiu $t7, $t7, 8
 || addiu $t3, $t3, 4
 ($t1) ldc1 $f2, 0($t7)
 || mfc1 int3.rt, $f2
 || addiu $t9, $t9, 2
 || addiu $t2, $t2, 1
 slt $v1, $t4, $v1
 || sll int1.rt, $t0, 2
 || addu store1.rt, $t8, int3.rt
 ($v1) lbu $t0, 1($t2)
 || ($t6) sw store1.rt, -4($t3)
 || addu load1.rs, $t5, int1.rt
 || trunc.w.d $f2, $f2
 || declc
 ($t1) lw $t8, 0(load1.rs)
 || addiu $t7, $t7, 8
 || addiu $t3, $t3, 4
 ($v1) ldc1 $f2, 0($t7)
 || mfc1 int3.rt, $f2
 || addiu $t9, $t9, 2
 || addiu $t2, $t2, 1
 sll int1.rt, $t0, 2
 || addu store1.rt, $t8, int3.rt
 ($t1) sw store1.rt, -4($t3)
 || addu load1.rs, $t5, int1.rt
 || trunc.w.d $f2, $f2
 || declc
 ($v1) lw $t8, 0(load1.rs)
 || addiu $t7, $t7, 8
 || addiu $t3, $t3, 4
 mfc1 int3.rt, $f2
 || addiu $t9, $t9, 2
 || addiu $t2, $t2, 1
 addu store1.rt, $t8, int3.rt
 ($v1) sw store1.rt, -4($t3)
 || declc
 || j kernel.done8
kernel.kernel5:
 ($t6) lw $t8, 0(load1.rs)
 || addiu $t7, $t7, 8
 || addiu $t3, $t3, 4
 ($t1) ldc1 $f2, 0($t7)
 || mfc1 int3.rt, $f2
 || addiu $t9, $t9, 2
 || addiu $t2, $t2, 1
 lh $t6, 4($t9)
 || slt $v1, $t4, $v1
 || sll int1.rt, $t0, 2
 || addu store1.rt, $t8, int3.rt
 ($v1) lbu $t0, 1($t2)
 || ($t6) sw store1.rt, -4($t3)
 || addu load1.rs, $t5, int1.rt
 || trunc.w.d $f2, $f2
 || brlc kernel.kernel6
 ($t1) lw $t8, 0(load1.rs)
 || addiu $t7, $t7, 8
 || addiu $t3, $t3, 4
 ($v1) ldc1 $f2, 0($t7)
 || mfc1 int3.rt, $f2
 || addiu $t9, $t9, 2
 || addiu $t2, $t2, 1
 slt $t6, $t4, $t6
 || sll int1.rt, $t0, 2
 || addu store1.rt, $t8, int3.rt
 ($t6) lbu $t0, 1($t2)
 || ($t1) sw store1.rt, -4($t3)
 || addu load1.rs, $t5, int1.rt
 || trunc.w.d $f2, $f2
 || declc
 ($v1) lw $t8, 0(load1.rs)
 || addiu $t7, $t7, 8
 || addiu $t3, $t3, 4
 ($t6) ldc1 $f2, 0($t7)
 || mfc1 int3.rt, $f2
 || addiu $t9, $t9, 2
 || addiu $t2, $t2, 1
 sll int1.rt, $t0, 2
 || addu store1.rt, $t8, int3.rt
 ($v1) sw store1.rt, -4($t3)
 || addu load1.rs, $t5, int1.rt
 || trunc.w.d $f2, $f2
 || declc
 ($t6) lw $t8, 0(load1.rs)
 || addiu $t7, $t7, 8
 || addiu $t3, $t3, 4
 mfc1 int3.rt, $f2
 || addiu $t9, $t9, 2
 || addiu $t2, $t2, 1
 addu store1.rt, $t8, int3.rt
 ($t6) sw store1.rt, -4($t3)
 || declc
 || j kernel.done8
kernel.kernel6:
 ($t1) lw $t8, 0(load1.rs)
 || addiu $t7, $t7, 8
 || addiu $t3, $t3, 4
 ($v1) ldc1 $f2, 0($t7)
 || mfc1 int3.rt, $f2
 || addiu $t9, $t9, 2
 || addiu $t2, $t2, 1
 lh $t1, 4($t9)
 || slt $t6, $t4, $t6
 || sll int1.rt, $t0, 2
 || addu store1.rt, $t8, int3.rt
 ($t6) lbu $t0, 1($t2)
 || ($t1) sw store1.rt, -4($t3)
 || addu load1.rs, $t5, int1.rt
 || trunc.w.d $f2, $f2
 || brlc kernel.kernel4
 ($v1) lw $t8, 0(load1.rs)
 || addiu $t7, $t7, 8
 || addiu $t3, $t3, 4
 ($t6) ldc1 $f2, 0($t7)
 || mfc1 int3.rt, $f2
 || addiu $t9, $t9, 2
 || addiu $t2, $t2, 1
 slt $t1, $t4, $t1
 || sll int1.rt, $t0, 2
 || addu store1.rt, $t8, int3.rt
 ($t1) lbu $t0, 1($t2)
 || ($v1) sw store1.rt, -4($t3)
 || addu load1.rs, $t5, int1.rt
 || trunc.w.d $f2, $f2
 || declc
 ($t6) lw $t8, 0(load1.rs)
 || addiu $t7, $t7, 8
 || addiu $t3, $t3, 4
 ($t1) ldc1 $f2, 0($t7)
 || mfc1 int3.rt, $f2
 || addiu $t9, $t9, 2
 || addiu $t2, $t2, 1
 sll int1.rt, $t0, 2
 || addu store1.rt, $t8, int3.rt
 ($t6) sw store1.rt, -4($t3)
 || addu load1.rs, $t5, int1.rt
 || trunc.w.d $f2, $f2
 || declc
 ($t1) lw $t8, 0(load1.rs)
 || addiu $t7, $t7, 8
 || addiu $t3, $t3, 4
 mfc1 int3.rt, $f2
 || addiu $t9, $t9, 2
 || addiu $t2, $t2, 1
 addu store1.rt, $t8, int3.rt
 ($t1) sw store1.rt, -4($t3)
 || declc
kernel.done8:
kernel.done4:
 restart_off
 lui $t9, %hi(other)
 || lui $t0, %hi(words)
 || li $t7, 0
 li $t8, 160
 || addiu $t9, $t9, %lo(other)
 || addiu $t0, $t0, %lo(words)
 li $t1, 40
kernel.loop:
 mul $t2, $t7, $t8
 || sll $t3, $t7, 2
 addu $t5, $t3, $t0
 addu $t4, $t2, $t9
 || tlb_prefetch 0($t5)
 tlb_prefetch 0($t4)
 tlb_prefetch 156($t4)
 tlb_prefetch 4096($t5)
 tlb_prefetch 6240($t5)
 .region 5, 7
 restart_on kernel.restart5
kernel.restart5:
 mtlc $t1
 || li $t3, 1
 || move $t6, $t4
 mflc $at
 || move $t2, $t5
 || mtesc $t3
 sltiu $at, $at, 2
 beq $at, $zero, kernel.prologue5
 lw int1.rs, 0($t6)
 nop
 xor store1.rt, int1.rs, $a0
 sw store1.rt, 0($t2)
 || addiu $t6, $t6, 4
 || addiu $t2, $t2, 160
 || declc
 j kernel.done9
kernel.prologue5:
 lw int1.rs, 0($t6)
 nop
kernel.kernel7:
 lw int1.rs, 4($t6)
 || xor store1.rt, int1.rs, $a0
 sw store1.rt, 0($t2)
 || addiu $t6, $t6, 4
 || addiu $t2, $t2, 160
 || brlc kernel.kernel7
 xor store1.rt, int1.rs, $a0
 sw store1.rt, 0($t2)
 || addiu $t6, $t6, 4
 || addiu $t2, $t2, 160
 || declc
kernel.done9:
 restart_off
 addiu $t7, $t7, 1
 slti $t4, $t7, 40
 bnez $t4, kernel.loop
 lui $t5, %hi(words)
 addiu $t5, $t5, %lo(words)
 tlb_prefetch 0($t5)
 tlb_prefetch 4096($t5)
 tlb_prefetch 5996($t5)
 .region 6, 5
 restart_on kernel.restart6
kernel.restart6:
 li $t6, 1500
 || lui $t7, %hi(words)
 || li $t8, 1
 mtlc $t6
 || li $s0, 0
 || addiu $t7, $t7, %lo(words)
 mflc $at
 || mtesc $t8
 sltiu $at, $at, 2
 beq $at, $zero, kernel.prologue6
 lw int1.rs, 0($t7)
 nop
 srl int1.rt, int1.rs, 3
 addu $s0, $s0, int1.rt
 || addiu $t7, $t7, 4
 || declc
 j kernel.done10
kernel.prologue6:
 lw int1.rs, 0($t7)
 nop
kernel.kernel8:
 lw int1.rs, 4($t7)
 || srl int1.rt, int1.rs, 3
 addu $s0, $s0, int1.rt
 || addiu $t7, $t7, 4
 || brlc kernel.kernel8
 srl int1.rt, int1.rs, 3
 addu $s0, $s0, int1.rt
 || addiu $t7, $t7, 4
 || declc
kernel.done10:
 restart_off
 li $a0, 9
 || jal ways
 lw $s0, 0($sp)
 || addu $v0, $s0, $v0
 lw $ra, 4($sp)
 || addiu $sp, $sp, 8
 nop
 jr $ra
 .globl main
main:
 lui $at, %hi(state)
 || lui $t1, %hi(bytes)
 || addiu $sp, $sp, -24
 lw $t0, %lo(state)($at)
 || sw $s0, 0($sp)
 || addiu $t1, $t1, %lo(bytes)
 sw $s1, 4($sp)
 || tlb_prefetch 0($t1)
 sw $s2, 8($sp)
 || tlb_prefetch 4096($t1)
 sw $s3, 12($sp)
 || tlb_prefetch 4499($t1)
 sw $ra, 16($sp)
 .region 7, 5
 restart_on main.restart
main.restart:
 li $t2, 4500
 || lui $t4, %hi(bytes)
 || lui $t5, 25
 mtlc $t2
 || lui $t6, 15470
 || li $t7, 1
 mflc $at
 || move $t3, $t0
 || addiu $t4, $t4, %lo(bytes)
 ori $t5, $t5, 26125
 || ori $t6, $t6, 62303
 || mtesc $t7
 sltiu $at, $at, 2
 beq $at, $zero, main.prologue
 mul int1.rs, $t3, $t5
 nop
 addu $t3, int1.rs, $t6
 srl store1.rt, $t3, 8
 sb store1.rt, 0($t4)
 || addiu $t4, $t4, 1
 || declc
 || j main.done
main.prologue:
 mul int1.rs, $t3, $t5
 nop
main.kernel:
 addu $t3, int1.rs, $t6
 mul int1.rs, $t3, $t5
 || srl store1.rt, $t3, 8
 sb store1.rt, 0($t4)
 || addiu $t4, $t4, 1
 || brlc main.kernel
 addu $t3, int1.rs, $t6
 srl store1.rt, $t3, 8
 sb store1.rt, 0($t4)
 || addiu $t4, $t4, 1
 || declc
main.done:
 restart_off
 lui $t8, %hi(samples)
 || lui $t9, %hi(x)
 || lui $t0, %hi(u)
 lui $at, %hi(state)
 || addiu $t8, $t8, %lo(samples)
 || addiu $t9, $t9, %lo(x)
 sw $t3, %lo(state)($at)
 || addiu $t0, $t0, %lo(u)
 || tlb_prefetch 0($t8)
 tlb_prefetch 2998($t8)
 tlb_prefetch 0($t9)
 tlb_prefetch 4096($t9)
 tlb_prefetch 5996($t9)
 tlb_prefetch 0($t0)
 tlb_prefetch 4096($t0)
 tlb_prefetch 8192($t0)
 tlb_prefetch 11992($t0)
 .region 8, 11
 restart_on main.restart2
main.restart2:
 li $t1, 1500
 || lui $at, 16608
 || mtc1 $zero, $f4
 mtlc $t1
 || mtc1 $at, $f2
 || lui $at, 16418
 lui $t4, %hi(samples)
 || lui $t5, %hi(x)
 || lui $t6, %hi(u)
 lui $t7, 25
 || lui $t8, 15470
 || mtc1 $at, $f5
 li $t1, 3
 || mflc $at
 || move $t2, $t3
 addiu $t4, $t4, %lo(samples)
 || addiu $t5, $t5, %lo(x)
 || addiu $t6, $t6, %lo(u)
 ori $t7, $t7, 26125
 || ori $t8, $t8, 62303
 || li $t9, 2000
 li $t0, 1000
 || mtesc $t1
 || sltiu $at, $at, 4
 beq $at, $zero, main.prologue2
main.short:
 mul int1.rs, $t2, $t7
 nop
 addu $t1, int1.rs, $t8
 srl int1.rs, $t1, 8
 || mul int1.rs, $t1, $t7
 divu int1.rs, $t9
 addu $t1, int1.rs, $t8
 srl int1.rs, $t1, 8
 || mul int2.rs, $t1, $t7
 divu int1.rs, $t0
 addu $t2, int2.rs, $t8
 srl int2.rs, $t2, 8
 divu int2.rs, $t0
 nop
 mfhi int2.rs
 addiu store1.rt, int2.rs, -1000
 sh store1.rt, 0($t4)
 mfhi int2.rt
 mtc1 int2.rt, $f6
 cvt.s.w $f6, $f6
 mfhi int3.rt
 div.s $f6, $f6, $f2
 || mtc1 int3.rt, $f6
 cvt.d.w $f6, $f6
 nop
 div.d $f6, $f6, $f4
 nop
 nop
 nop
 nop
 swc1 $f6, 0($t5)
 nop
 addiu $t4, $t4, 2
 sdc1 $f6, 0($t6)
 nop
 addiu $t5, $t5, 4
 || addiu $t6, $t6, 8
 nop
 declc
 mflc $at
 bne $at, $zero, main.short
 j main.done2
main.prologue2:
 mul int1.rs, $t2, $t7
 nop
 addu $t1, int1.rs, $t8
 srl int1.rs, $t1, 8
 || mul int1.rs, $t1, $t7
 divu int1.rs, $t9
 addu $t1, int1.rs, $t8
 srl int1.rs, $t1, 8
 || mul int2.rs, $t1, $t7
 divu int1.rs, $t0
 addu $t2, int2.rs, $t8
 mul int1.rs, $t2, $t7
 || srl int2.rs, $t2, 8
 divu int2.rs, $t0
 addu $t1, int1.rs, $t8
 srl int1.rs, $t1, 8
 || mfhi int2.rs
 || mul int1.rs, $t1, $t7
 divu int1.rs, $t9
 || addiu store1.rt, int2.rs, -1000
 sh store1.rt, 0($t4)
 || addu $t1, int1.rs, $t8
 srl int1.rs, $t1, 8
 || mfhi int2.rt
 || mul int2.rs, $t1, $t7
 divu int1.rs, $t0
 || mtc1 int2.rt, $f6
 cvt.s.w $f6, $f6
 || addu $t2, int2.rs, $t8
 mul int1.rs, $t2, $t7
 || srl int2.rs, $t2, 8
 || mfhi int3.rt
 divu int2.rs, $t0
 || div.s $f6, $f6, $f2
 || mtc1 int3.rt, $f6
 addu $t1, int1.rs, $t8
 || cvt.d.w $f6, $f6
 srl int1.rs, $t1, 8
 || mfhi int2.rs
 || mul int1.rs, $t1, $t7
 divu int1.rs, $t9
 || addiu store1.rt, int2.rs, -1000
 || div.d $f6, $f6, $f4
 sh store1.rt, 2($t4)
 || addu $t1, int1.rs, $t8
 srl int1.rs, $t1, 8
 || mfhi int2.rt
 || mul int2.rs, $t1, $t7
 divu int1.rs, $t0
 || mtc1 int2.rt, $f6
main.kernel2:
 cvt.s.w $f6, $f6
 || addu $t2, int2.rs, $t8
 swc1 $f6, 0($t5)
 || mul int1.rs, $t2, $t7
 || srl int2.rs, $t2, 8
 || mfhi int3.rt
 divu int2.rs, $t0
 || div.s $f6, $f6, $f2
 || mtc1 int3.rt, $f6
 addu $t1, int1.rs, $t8
 || cvt.d.w $f6, $f6
 || addiu $t4, $t4, 2
 sdc1 $f6, 0($t6)
 || srl int1.rs, $t1, 8
 || mfhi int2.rs
 || mul int1.rs, $t1, $t7
 divu int1.rs, $t9
 || addiu store1.rt, int2.rs, -1000
 || div.d $f6, $f6, $f4
 sh store1.rt, 2($t4)
 || addu $t1, int1.rs, $t8
 || addiu $t5, $t5, 4
 || addiu $t6, $t6, 8
 srl int1.rs, $t1, 8
 || mfhi int2.rt
 || mul int2.rs, $t1, $t7
 divu int1.rs, $t0
 || mtc1 int2.rt, $f6
 || brlc main.kernel2
 cvt.s.w $f6, $f6
 || addu $t2, int2.rs, $t8
 swc1 $f6, 0($t5)
 || srl int2.rs, $t2, 8
 || mfhi int3.rt
 divu int2.rs, $t0
 || div.s $f6, $f6, $f2
 || mtc1 int3.rt, $f6
 cvt.d.w $f6, $f6
 || addiu $t4, $t4, 2
 sdc1 $f6, 0($t6)
 || mfhi int2.rs
 addiu store1.rt, int2.rs, -1000
 || div.d $f6, $f6, $f4
 sh store1.rt, 2($t4)
 || addiu $t5, $t5, 4
 || addiu $t6, $t6, 8
 mfhi int2.rt
 mtc1 int2.rt, $f6
 || declc
 cvt.s.w $f6, $f6
 swc1 $f6, 0($t5)
 || mfhi int3.rt
 div.s $f6, $f6, $f2
 || mtc1 int3.rt, $f6
 cvt.d.w $f6, $f6
 || addiu $t4, $t4, 2
 sdc1 $f6, 0($t6)
 div.d $f6, $f6, $f4
 addiu $t5, $t5, 4
 || addiu $t6, $t6, 8
 nop
 declc
 nop
 swc1 $f6, 0($t5)
 nop
 addiu $t4, $t4, 2
 sdc1 $f6, 0($t6)
 nop
 addiu $t5, $t5, 4
 || addiu $t6, $t6, 8
 nop
 declc
main.done2:
 restart_off
 lui $at, %hi(state)
 || li $s0, 0
 || li $s1, 31
 sw $t2, %lo(state)($at)
 || li $t2, 0
 || li $s2, 6
main.loop:
 mul $s3, $t2, $s1
 || move $a0, $s0
 jal kernel
 addu $t2, $s3, $v0
 || addiu $s0, $s0, 1
 bne $s0, $s2, main.loop
 li $t3, 101
 || li $v0, 17
 divu $t2, $t3
 nop
 nop
 nop
 nop
 nop
 nop
 nop
 mfhi $t4
 move $a0, $t4
 syscall
 lw $s0, 0($sp)
 || move $v0, $t4
 lw $s1, 4($sp)
 lw $s2, 8($sp)
 lw $s3, 12($sp)
 lw $ra, 16($sp)
 || addiu $sp, $sp, 24
 nop
 jr $ra
 .data
 .globl bytes
 .align 2
bytes:
 .space 4500
 .globl grey
 .align 2
grey:
 .space 1500
 .globl samples
 .align 2
samples:
 .space 3000
 .globl words
 .align 2
words:
 .space 6400
 .globl other
 .align 2
other:
 .space 6400
 .globl x
 .align 2
x:
 .space 6000
 .globl y
 .align 2
y:
 .space 6000
 .globl u
 .align 3
u:
 .space 12000
 .globl v
 .align 3
v:
 .space 12000
 .align 2
state:
 .word 1
