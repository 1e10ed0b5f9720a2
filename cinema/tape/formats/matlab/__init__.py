"""MATLAB files, with what Simulink and Modelica tools save in them."""
