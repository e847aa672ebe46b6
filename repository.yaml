# With this file, config.yaml and the Dockerfile, the project's git URL is a repository of add-ons
# for Home Assistant. The Supervisor builds from the folder of config.yaml, so all are at the top.
name: orbitald
