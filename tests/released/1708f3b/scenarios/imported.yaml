imported: {file: rays.npz}
