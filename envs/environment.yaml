# The versions of requirements.txt, which a test keeps in step.
channels: [conda-forge, nodefaults]
dependencies:
  - python=3.11
  - pip
  - pip:
      - --constraint constraints.txt
      - fastcluster==1.3.0
      - formulaic==1.2.2
      - jinja2==3.1.6
      - jsonschema==4.26.0
      - matplotlib==3.11.2
      - numpy==2.4.6
      - pandas==3.1.2
      - pillow==13.0.0
      - plotly==7.2.0
      - pot==0.9.7.post1
      - pyarrow==26.0.1
      - pygments==2.21.0
      - python-calamine==0.11.0
      - pyyaml==6.0.5
      - scikit-learn==1.9.1
      - scipy==1.17.1
      - snakemake==9.27.2
      - snakemake-executor-plugin-slurm==2.8.0
      - statsmodels==0.15.0
      - threadpoolctl==3.8.0
      - xlsxwriter==3.3.6
