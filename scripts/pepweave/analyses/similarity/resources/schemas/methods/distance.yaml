whitened:
  description: The distance between proteins' mean square-root profiles.
  options:
    robust: {type: boolean, default: true, description: Give little weight to a spectrum that is far from its protein's others.}
    whiten: {type: boolean, default: true, description: Scale by the covariance of the noise between a protein's spectra.}
    shrink: {type: boolean, default: true, description: Pull a protein with few spectra towards its neighbours.}
    relative: {type: boolean, default: true, description: Divide by how far both proteins are from the average protein.}
mallows:
  description: The least cost of moving one protein's signature over the clusters onto another's (Kirchner et al. 2010).
pcp:
  description: Protein correlation profiling, the median squared distance of a protein's spectra to the reference's mean.
