# Compiler-like code: random fill, insertion sort, halfword histogram and a
# recursive Fibonacci with OS linkage.  As in real System/360 programs, the
# variables share a page with the code.
        .include "common.inc"
        .equ    N, 64
        PROLOGUE 40000
        l       %r13,astack-B(%r12)
rep:    bal     %r14,fill-B(%r12)
        bal     %r14,sort-B(%r12)
        bal     %r14,tally-B(%r12)
        la      %r1,12
        l       %r15,afib-B(%r12)
        balr    %r14,%r15
        FOLD    %r1
        bct     %r11,rep-B(%r12)
        EPILOGUE

fill:   l       %r1,seed0-B(%r12)
        st      %r1,seed-B(%r12)
        sr      %r4,%r4
        la      %r6,4
        la      %r7,4*(N-1)
1:      l       %r3,seed-B(%r12)
        m       %r2,mult-B(%r12)
        al      %r3,incr-B(%r12)
        st      %r3,seed-B(%r12)
        srl     %r3,8
        n       %r3,mask-B(%r12)
        st      %r3,array-B(%r4,%r12)
        bxle    %r4,%r6,1b-B(%r12)
        bcr     15,%r14

sort:   la      %r4,4
1:      l       %r2,array-B(%r4,%r12)
        lr      %r5,%r4
2:      l       %r3,array-4-B(%r5,%r12)
        cr      %r3,%r2
        bc      12,3f-B(%r12)
        st      %r3,array-B(%r5,%r12)
        s       %r5,four-B(%r12)
        bc      2,2b-B(%r12)
3:      st      %r2,array-B(%r5,%r12)
        bxle    %r4,%r6,1b-B(%r12)
        bcr     15,%r14

tally:  sr      %r4,%r4
1:      l       %r2,array-B(%r4,%r12)
        srda    %r2,32
        d       %r2,radix-B(%r12)
        ar      %r2,%r2
        lh      %r5,bins-B(%r2,%r12)
        ah      %r5,one-B(%r12)
        sth     %r5,bins-B(%r2,%r12)
        mh      %r3,three-B(%r12)
        xr      %r3,%r5
        FOLD    %r3
        la      %r8,array+3-B(%r4,%r12)
        tm      0(%r8),1
        bc      8,2f-B(%r12)
        ic      %r3,0(%r8)
        alr     %r10,%r3
2:      bxle    %r4,%r6,1b-B(%r12)
        bcr     15,%r14

# r1 = fib(r1).  Save areas are 72 bytes, chained through r13.
fib:    stm     %r14,%r12,12(%r13)
        c       %r1,two-B(%r12)
        bc      4,1f-B(%r12)
        la      %r2,72(%r13)
        st      %r13,4(%r2)
        lr      %r13,%r2
        lr      %r3,%r1
        bctr    %r1,0
        balr    %r14,%r15
        lr      %r4,%r1
        lr      %r1,%r3
        s       %r1,two-B(%r12)
        balr    %r14,%r15
        ar      %r1,%r4
        l       %r13,4(%r13)
1:      st      %r1,24(%r13)
        lm      %r14,%r12,12(%r13)
        bcr     15,%r14

        .balign 4
astack: .long   LOADED+0x4000
afib:   .long   LOADED+fib-origin
seed0:  .long   1967
mult:   .long   1103515245
incr:   .long   12345
mask:   .long   0xFFFFF
two:    .long   2
four:   .long   4
radix:  .long   13
seed:   .long   0
one:    .short  1
three:  .short  3
array:  .fill   N,4,0
bins:   .fill   13,2,0
