"""The science, as small pure functions of NumPy arrays or PyTensor tensors."""
