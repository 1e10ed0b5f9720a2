"""The compiled kernels. They work in camera axes, allocate nothing, and release the GIL.

A kernel that adds to a list takes the list's array and a shared count. It counts on past the
array's end without writing, so that its caller can make room and run it again.
"""
