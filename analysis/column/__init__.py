"""The laminated column of López-Aenlle et al., "Buckling of laminated-glass beams"."""
