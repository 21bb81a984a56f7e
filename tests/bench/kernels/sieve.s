# Sieve of Eratosthenes over the odd numbers 3..16383 (1899 primes).
# The flags are in pages of their own.
        .include "common.inc"
        PROLOGUE 10000
        l       %r9,aflags-B(%r12)
        la      %r2,1                   # r2,r3: BXLE step and limit
        l       %r3,last-B(%r12)
        lr      %r7,%r3
        sr      %r13,%r13
rep:    sr      %r1,%r1
fill:   stc     %r2,0(%r1,%r9)
        bxle    %r1,%r2,fill-B(%r12)
        sr      %r1,%r1
        sr      %r8,%r8                 # primes found
scan:   la      %r4,0(%r1,%r9)
        cli     0(%r4),0
        bc      8,next-B(%r12)
        la      %r6,3(%r1,%r1)          # the prime
        la      %r5,0(%r1,%r6)
        cr      %r5,%r7
        bc      2,count-B(%r12)
strike: stc     %r13,0(%r5,%r9)
        bxle    %r5,%r6,strike-B(%r12)
count:  la      %r8,1(%r8)
        alr     %r10,%r6
next:   bxle    %r1,%r2,scan-B(%r12)
        FOLD    %r8
        bct     %r11,rep-B(%r12)
        EPILOGUE
        .balign 4
aflags: .long   LOADED+0x4000
last:   .long   8190
