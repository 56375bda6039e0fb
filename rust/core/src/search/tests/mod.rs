mod moves;
mod timing;
