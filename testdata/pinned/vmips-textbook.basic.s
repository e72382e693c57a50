 .set noat
 .text
 .globl draw
draw:
 lw $t0, state
 li $t1, 1664525
 mul $t0, $t0, $t1
 li $t1, 0x3c6ef35f
 addu $t0, $t0, $t1
 sw $t0, state
 srl $t0, $t0, 8
 divu $t0, $a0
 mfhi $v0
 jr $ra
 .globl ways
ways:
 addiu $sp, $sp, -16
 sw $s0, 0($sp)
 sw $s1, 4($sp)
 sw $ra, 8($sp)
 move $s0, $a0
 sltiu $t0, $s0, 2
 beqz $t0, ways.else
 li $v0, 1
 j ways.join
ways.else:
 addiu $a0, $s0, -1
 jal ways
 move $s1, $v0
 addiu $a0, $s0, -2
 jal ways
 addu $v0, $s1, $v0
ways.join:
 lw $s0, 0($sp)
 lw $s1, 4($sp)
 lw $ra, 8($sp)
 addiu $sp, $sp, 16
 jr $ra
 .globl kernel
kernel:
 addiu $sp, $sp, -8
 sw $s0, 0($sp)
 sw $ra, 4($sp)
 .region 1, 0
 restart_on kernel.restart
kernel.restart:
 la $t0, bytes
 la $t1, grey
 li $t2, 0
 li $t3, 1500
 li $t4, 3
 li $t5, 77
 li $t6, 29
 li $t7, 7
 li $t8, 1536
kernel.strip:
 subu $t9, $t3, $t2
 setvl $t9, $t9
 lvws.bu v0, ($t0, $t4)
 addiu $t9, $t0, 2
 mulvs.w v1, v0, $t5
 lvws.bu v2, ($t9, $t4)
 mulvs.w v3, v2, $t6
 addvv.w v4, v1, v3
 addvs.w v5, v4, $a0
 sravs.w v6, v5, $t7
 sv.b v6, 0($t1)
 addiu $t2, $t2, 64
 addiu $t0, $t0, 192
 addiu $t1, $t1, 64
 bne $t2, $t8, kernel.strip
 vsync
 restart_off
 .region 2, 0
 restart_on kernel.restart2
kernel.restart2:
 la $t0, x
 la $t1, grey
 la $t2, y
 li $t3, 0
 li $t4, 1500
 li $at, 0x3f400000
 mtc1 $at, $f2
 li $t5, 1536
kernel.strip2:
 subu $t6, $t4, $t3
 setvl $t6, $t6
 lv.s v7, 0($t0)
 mulvs.s v0, v7, $f2
 lv.bu v1, 0($t1)
 cvtv.s.w v2, v1
 addvv.s v3, v0, v2
 sv.s v3, 0($t2)
 addiu $t3, $t3, 64
 addiu $t0, $t0, 256
 addiu $t1, $t1, 64
 addiu $t2, $t2, 256
 bne $t3, $t5, kernel.strip2
 vsync
 restart_off
 mtc1 $a0, $f2
 cvt.d.w $f2, $f2
 .region 3, 0
 restart_on kernel.restart3
kernel.restart3:
 la $t0, y
 la $t1, u
 la $t2, v
 li $t3, 0
 li $t4, 1500
 li $t5, 1536
kernel.strip3:
 subu $t6, $t4, $t3
 setvl $t6, $t6
 lv.s v4, 0($t0)
 cvtv.d.s v5, v4
 lv.d v6, 0($t1)
 mulvv.d v7, v6, v5
 addvs.d v0, v7, $f2
 sv.d v0, 0($t2)
 addiu $t3, $t3, 64
 addiu $t0, $t0, 256
 addiu $t1, $t1, 512
 addiu $t2, $t2, 512
 bne $t3, $t5, kernel.strip3
 vsync
 restart_off
 .region 4, 0
 restart_on kernel.restart4
kernel.restart4:
 la $t0, samples
 la $t1, grey
 la $t2, v
 la $t3, other
 li $t4, 0
 li $t5, 1500
 li $t6, 100
 li $t7, 2
 la $t8, words
 li $t9, 1536
kernel.strip4:
 subu $v1, $t5, $t4
 setvl $v1, $v1
 lv.h v1, 0($t0)
 sgtvs.w vm1, v1, $t6
 lv.bu v2, 0($t1), vm1
 sllvs.w v3, v2, $t7
 lv.d v4, 0($t2), vm1
 cvtv.w.d v5, v4
 lvi.w v6, ($t8+v3), vm1
 addvv.w v7, v6, v5
 sv.w v7, 0($t3), vm1
 addiu $t4, $t4, 64
 addiu $t0, $t0, 128
 addiu $t1, $t1, 64
 addiu $t2, $t2, 512
 addiu $t3, $t3, 256
 bne $t4, $t9, kernel.strip4
 vsync
 restart_off
 .region 5, 0
 restart_on kernel.restart5
kernel.restart5:
 la $t0, other
 la $t1, words
 li $t2, 40
 li $t3, 160
 la $t4, other+160
kernel.loop:
 mtc1 vlr, $t2
 lvws.w v0, ($t0, $t3)
 xorvs.w v1, v0, $a0
 sv.w v1, 0($t1)
 addiu $t0, $t0, 4
 addiu $t1, $t1, 160
 bne $t0, $t4, kernel.loop
 vsync
 restart_off
 .region 6, 0
 restart_on kernel.restart6
kernel.restart6:
 li $t0, 64
 mtc1 vlr, $t0
 splat.w v2, $zero
 la $t0, words
 li $t1, 0
 li $t2, 1500
 li $t3, 3
 li $t4, 1536
kernel.strip5:
 subu $t5, $t2, $t1
 setvl $t5, $t5
 lv.w v3, 0($t0)
 srlvs.w v4, v3, $t3
 addvv.w v2, v2, v4
 addiu $t1, $t1, 64
 addiu $t0, $t0, 256
 bne $t1, $t4, kernel.strip5
 li $t0, 64
 mtc1 vlr, $t0
 redadd.w $s0, $zero, v2
 vsync
 restart_off
 li $a0, 9
 jal ways
 addu $v0, $s0, $v0
 lw $s0, 0($sp)
 lw $ra, 4($sp)
 addiu $sp, $sp, 8
 jr $ra
 .globl main
main:
 addiu $sp, $sp, -24
 sw $s0, 0($sp)
 sw $s1, 4($sp)
 sw $s2, 8($sp)
 sw $s3, 12($sp)
 sw $ra, 16($sp)
 lw $t0, state
 la $t1, bytes
 li $t2, 1664525
 li $t3, 0x3c6ef35f
 la $t4, bytes+4500
main.loop:
 mul $t0, $t0, $t2
 addu $t0, $t0, $t3
 srl $t5, $t0, 8
 sb $t5, 0($t1)
 addiu $t1, $t1, 1
 bne $t1, $t4, main.loop
 sw $t0, state
 la $t1, samples
 la $t2, x
 la $t3, u
 li $t4, 1664525
 li $t5, 0x3c6ef35f
 li $t6, 2000
 li $t7, 1000
 li $at, 0x40e00000
 mtc1 $at, $f2
 mtc1 $zero, $f4
 li $at, 0x40220000
 mtc1 $at, $f5
 la $t8, samples+3000
main.loop2:
 mul $t0, $t0, $t4
 addu $t0, $t0, $t5
 srl $t9, $t0, 8
 divu $t9, $t6
 mfhi $t9
 addiu $t9, $t9, -1000
 sh $t9, 0($t1)
 mul $t0, $t0, $t4
 addu $t0, $t0, $t5
 srl $t9, $t0, 8
 divu $t9, $t7
 mfhi $t9
 mtc1 $t9, $f6
 cvt.s.w $f6, $f6
 div.s $f6, $f6, $f2
 swc1 $f6, 0($t2)
 mul $t0, $t0, $t4
 addu $t0, $t0, $t5
 srl $t9, $t0, 8
 divu $t9, $t7
 mfhi $t9
 mtc1 $t9, $f6
 cvt.d.w $f6, $f6
 div.d $f6, $f6, $f4
 sdc1 $f6, 0($t3)
 addiu $t1, $t1, 2
 addiu $t2, $t2, 4
 addiu $t3, $t3, 8
 bne $t1, $t8, main.loop2
 sw $t0, state
 li $t0, 0
 li $s0, 0
 li $s1, 31
 li $s2, 6
main.loop3:
 mul $s3, $t0, $s1
 move $a0, $s0
 jal kernel
 addu $t0, $s3, $v0
 addiu $s0, $s0, 1
 bne $s0, $s2, main.loop3
 li $t1, 101
 divu $t0, $t1
 mfhi $t0
 move $a0, $t0
 li $v0, 17
 syscall
 move $v0, $t0
 lw $s0, 0($sp)
 lw $s1, 4($sp)
 lw $s2, 8($sp)
 lw $s3, 12($sp)
 lw $ra, 16($sp)
 addiu $sp, $sp, 24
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
