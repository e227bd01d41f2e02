// The papers whose methods raybeam has. A year is given where the copy that we worked from has one.

export const PAPERS = {
  desquilbet:
    'Desquilbet and others (2021), "Single pass computation of first seismic wave travel time in three dimensional heterogeneous media with general anisotropy"',
  huang:
    'Huang and others (2020), "Traveltime calculations for qP-, qSV- and qSH- waves in two-dimensional tilted transversely isotropic media"',
  bekar:
    'Bekar and others, "Solving the Eikonal equation for compressional and shear waves in anisotropic media using peridynamic differential operator"',
  hu: 'Hu and others, "Eulerian partial-differential-equation methods for complex-valued eikonals in attenuating media"',
  'van-trier': 'Van Trier, "Finite-difference traveltimes calculations"',
  symes:
    'Symes and Qian (2003), "A slowness matching Eulerian method for multivalued solutions of eikonal equations"',
  'leung-2007':
    'Leung and Qian (2007), "Transmission traveltimes tomography based on paraxial Liouville equations and level set formulations"',
  treeby:
    'Treeby, Wise and Cox (2018), "Nonstandard Fourier pseudospectral time domain (PSTD) schemes for partial differential equations"',
  verweij: 'Verweij and others (2014), "Simulation of ultrasound fields"',
  javaherian:
    'Javaherian and Setarehdan, "Forward and time-reversed full-field approximation for finite-size acoustic apertures"',
  osnabrugge:
    'Osnabrugge, Leedumrongwatthanakun and Vellekoop (2016), "A convergent Born series for solving the inhomogeneous Helmholtz equation in arbitrarily large media"',
  xiang:
    'Xiang and others (2021), "Homotopy scattering series for seismic forward modelling with variable density and velocity"',
  'qian-song':
    'Qian and Song, "Fast multiscale Gaussian beam method for three-dimensional elastic wave equations in bounded domains"',
  'leung-2006':
    'Leung and Qian (2006), "An adjoint state method for three-dimensional transmission traveltime tomography using first-arrivals"',
  sei: 'Sei and Symes (1994), "Gradient calculation of the travel time cost function without ray-tracing"',
  'chung-2011':
    'Chung and others (2011), "An adaptive phase space method with application to reflection traveltime tomography"',
  berryman:
    'Berryman and Fomel (2000), "Iterative methods of optimization with application to crosswell tomography"',
  rullan:
    'Rul·lan and Betcke (2018), "Hamilton-Green solver for the forward and adjoint problems in photoacoustic tomography"',
  pan: 'Pan and others (2021), "Photoacoustic reconstruction using sparsity in curvelet frame: image versus data domain"',
  'chung-neumann':
    'Chung, Lam and Qian, "A Neumann series based method for photoacoustic tomography on irregular domains"',
  'perez-liva':
    'Pérez-Liva and others (2017), "Time domain reconstruction of sound speed and attenuation in ultrasound computed tomography using full wave inversion"',
  mojabi:
    'Mojabi and LoVetri (2015), "Ultrasound tomography for simultaneous reconstruction of acoustic density, attenuation, and compressibility profiles"',
  lee: 'Lee, Hugonnet and Park, "Inverse problem solver for multiple light scattering using modified Born series"',
} as const;

export type PaperName = keyof typeof PAPERS;
