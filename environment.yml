# From a clone: conda env create -f environment.yml, conda activate orelab, orelab start .
name: orelab
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - anywidget>=0.9.13
  - ezdxf>=1.3
  - ipykernel>=6.29
  - ipywidgets>=8.1
  - jinja2>=3.1
  - jupyterlab>=4.2
  - matplotlib-base>=3.9
  - numba>=0.61
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2.2
  - pillow>=10.3
  - python-calamine>=0.2
  - scipy>=1.13
  - shapely>=2.1
  - tqdm>=4.66
  - trimesh>=4.4
  - pip
  - pip:
      - --editable .
